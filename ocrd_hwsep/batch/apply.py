"""A corrections file or a table of lines into its workspace's store, and all of that into a new file group."""

import os
import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..errors import InputError
from ..page.apply import record_step
from ..page.apply.current import correct_page
from ..page.apply.store import changing
from ..page.corrections import Correction, Entry, corrections_in, located_entries, read_corrections, texts_in
from ..page.document import write_page
from ..page.read.document import read_page
from ..page.workspace import APPLY_STEP, METS, Listing, PageFile, add_files, read_mets, write_mets
from ..report.site import FOLDER
from ..runtime.locks import locked
from ..runtime.pool import run_all
from .line_table import is_table, read_texts
from .result import Result

CORRECTED = "OCR-D-COR"


class Applied(NamedTuple):
    mets: Path
    source: str
    target: str
    pages: int  # in the new group
    corrections: list[Correction]  # of the file, that were applied
    unmatched: list[tuple[str, Correction]]  # with the name of their page
    failures: list[str]


@dataclass(frozen=True)
class _Copy:
    """Writes a page into the new group."""

    group: str

    def id_of(self, file: PageFile) -> str:
        own = re.sub(r"[^\w.-]", "_", file.file_id.removeprefix(file.file_grp).lstrip("_"))
        return f"{self.group}_{own}"

    def path_of(self, file: PageFile) -> str:
        return f"{self.group}/{self.id_of(file)}.xml"

    def __call__(self, file: PageFile) -> None:
        """The corrections that found no segment wait in a hidden file."""
        pcgts = read_page(file.workspace / file.path, quiet=True)
        unmatched = correct_page(pcgts.Page, file)
        record_step(pcgts, self.id_of(file))
        write_page(pcgts, file.workspace / self.path_of(file))
        if unmatched:
            self._note(file).write_text("\n".join(map(_identity, unmatched)))

    def take_unmatched(self, file: PageFile) -> list[str]:
        note = self._note(file)
        unmatched = note.read_text().splitlines() if note.exists() else []
        note.unlink(missing_ok=True)
        return unmatched

    def _note(self, file: PageFile) -> Path:
        return file.workspace / self.group / f".draft-{self.id_of(file)}.txt"


def apply_file(
    path: Path, mets_path: Path | None, group: str | None, jobs: int | None, encoding: str | None = None
) -> Applied:
    """The new group holds all pages, with all corrections so far. No file group is overwritten."""
    saved = read_texts(path, encoding) if is_table(path) else read_corrections(path)
    located = located_entries(saved, path, mets_path and mets_path.parent)
    if not located:
        raise InputError(f"{path}: the file holds no corrections")
    mets_path, entries = mets_path or located[0][0] / METS, [entry for _, entry in located]
    if len({entry["page_xml"] for entry in entries}) < len(entries):
        raise InputError(f"{path}: the file lists a page twice")
    with locked(mets_path.parent):
        result = Result(mets_path, _group_holding(Listing(mets_path), path, entries))
        copy = _Copy(_new_group(result.listing, group))
        taken = {file.ID for file in result.listing.mets.find_files()}
        if len({copy.id_of(file) for file in result.pages} - taken) < len(result.pages):
            raise InputError(
                f"{mets_path}: the ids of the files in {copy.group} would not be unique; choose another name"
            )
        with changing(result.listing) as store:
            store.add(entries)
            store.groups.append(copy.group)
        result.read_corrections()

        pages = result.with_text()
        failures = run_all(copy, pages, jobs, "Correcting")
        written = [file for file, read in zip(result.pages, pages) if read not in failures]
        applied, unmatched = _outcome(copy, written, entries)
        mets = read_mets(mets_path)  # anew, since a processor may have added to it meanwhile
        add_files(mets, [(file.page_id, PurePosixPath(copy.path_of(file))) for file in written])
        write_mets(mets, mets_path)
        if (result.workspace / FOLDER / "data.js").exists():
            result.publish(jobs)
    return Applied(mets_path, result.group, copy.group, len(written), applied, unmatched, [*failures.values()])


def _outcome(
    copy: _Copy, files: list[PageFile], entries: list[Entry]
) -> tuple[list[Correction], list[tuple[str, Correction]]]:
    """The file's corrections that were applied, and those that found no segment. The rest were overruled."""
    own, applied, unmatched = {entry["image"]: entry for entry in entries}, [], []
    for file in files:
        left = copy.take_unmatched(file) if file.said else []
        if file.said and (entry := own.get(file.said["image"])):
            in_force = set(map(_identity, _said(file.said)))
            corrections = [each for each in _said(entry) if _identity(each) in in_force]
            applied += [each for each in corrections if _identity(each) not in left]
            unmatched += [(entry["name"], each) for each in corrections if _identity(each) in left]
    return applied, unmatched


def _said(entry: Entry) -> list[Correction]:
    return corrections_in(entry) + texts_in(entry)


def _identity(correction: Correction) -> str:
    return ascii((correction.kind, correction.drawn, correction.of_word, correction.text, correction.polygon.tolist()))


def _group_holding(listing: Listing, path: Path, entries: list[Entry]) -> str | None:
    """None for a corrected copy, whose pages are taken from their source again."""
    wanted = {os.path.normpath(listing.workspace / entry["page_xml"]) for entry in entries}
    holders = [
        group
        for group, files in listing.groups.items()
        if not wanted.isdisjoint(os.path.normpath(listing.workspace / location) for _, location, _ in files)
    ]
    if not holders:
        raise InputError(f"{path}: no file group holds the corrected pages, such as {min(wanted)}")
    return next((group for group in reversed(holders) if not listing.is_copy(group)), None)


def _new_group(listing: Listing, wanted: str | None) -> str:
    def is_free(name: str) -> bool:
        folder = listing.workspace / name
        if name.casefold() in map(str.casefold, listing.mets.file_groups):
            return False
        return not folder.exists() or (folder.is_dir() and all(map(_is_left_over, folder.iterdir())))

    if wanted is None:
        return next(filter(is_free, (CORRECTED + str(number) * (number > 1) for number in count(1))))
    if not re.fullmatch(r"[A-Za-z_][\w.-]*", wanted, re.ASCII):
        raise InputError(f"{wanted!r} cannot name a file group: use letters, digits, - and _, and a letter first")
    if not is_free(wanted):
        raise InputError(f"{listing.path}: {wanted} exists already, and is never overwritten; choose another name")
    return wanted


def _is_left_over(path: Path) -> bool:
    """By a run that was killed before its group entered the METS."""
    return path.is_file() and (path.name.startswith(".draft-") or f'value="{APPLY_STEP}"'.encode() in path.read_bytes())
