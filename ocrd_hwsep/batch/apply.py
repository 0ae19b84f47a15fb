"""A corrections file into a new file group of its workspace."""

import re
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
from lxml import etree
from ocrd_models import OcrdMets
from ocrd_models.constants import TAG_METS_FPTR
from ocrd_models.ocrd_page import PageType
from ocrd_utils import MIMETYPE_PAGE

from ..errors import InputError
from ..layout import Line, Region
from ..model.store import load_model
from ..page.apply import apply_corrections, record_step
from ..page.corrections import Correction, PageCorrections, corrected_pages
from ..page.document import write_page
from ..page.orientation import orientation_of
from ..page.read.document import read_page
from ..page.read.image import open_view
from ..page.workspace import METS, PageFile, page_files, read_mets
from ..pipeline import analyse
from ..runtime.files import atomic_path
from ..runtime.pool import run_all
from ..runtime.progress import progress

CORRECTED = "OCR-D-COR"

bundled_model = cache(load_model)


class Applied(NamedTuple):
    mets: Path
    source: str
    target: str
    pages: int  # in the new group
    corrections: list[Correction]  # that were applied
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

    def __call__(self, file: PageFile, said: PageCorrections | None = None) -> list[Correction]:
        """Returns the corrections that found no segment."""
        pcgts, unmatched = read_page(file.workspace / file.path, quiet=True), []
        if said:
            finder = partial(_lines_in, pcgts.Page, said.image)
            unmatched = apply_corrections(pcgts.Page, said.corrections, said.checked, finder)
        record_step(pcgts, self.id_of(file))
        write_page(pcgts, file.workspace / self.path_of(file))
        return unmatched


def apply_file(path: Path, mets_path: Path | None, group: str | None, jobs: int | None) -> Applied:
    """The new group holds all pages of the corrected one. Nothing that exists is overwritten, but the METS."""
    pages = corrected_pages(path, mets_path and mets_path.parent)
    mets_path = mets_path or pages[0].workspace / METS
    mets = read_mets(mets_path)
    said = {page.annotation.resolve(): page for page in pages}
    if len(said) < len(pages):
        raise InputError(f"{path}: the file lists a page twice")
    files = page_files(mets_path, _group_holding(mets, mets_path, pages))
    copy = _Copy(_new_group(mets, mets_path, group))
    if len({copy.id_of(file) for file in files}.difference(file.ID for file in mets.find_files())) < len(files):
        raise InputError(f"{mets_path}: the ids of the files in {copy.group} would not be unique; choose another name")

    corrected = {file: page for file in files if (page := said.get(Path(str(file)).resolve()))}
    failures = run_all(copy, [file for file in files if file not in corrected], jobs, "Copying")
    applied, unmatched = [], []
    for file, page in progress(list(corrected.items()), "Correcting"):
        try:
            left = copy(file, page)
        except InputError as error:
            failures[file] = str(error)
        else:
            applied += [correction for correction in page.corrections if correction not in left]
            unmatched += [(page.name, correction) for correction in left]

    written = [file for file in files if file not in failures]
    _enter(mets_path, copy, written)
    return Applied(mets_path, files[0].file_grp, copy.group, len(written), applied, unmatched, [*failures.values()])


def _enter(path: Path, copy: _Copy, files: list[PageFile]) -> None:
    mets = read_mets(path)  # anew, since a processor may have added to it meanwhile
    pages = {page.get("ID"): page for page in mets.get_physical_pages(return_divs=True)}
    for file in files:
        name, location = copy.id_of(file), copy.path_of(file)
        mets.add_file(copy.group, mimetype=MIMETYPE_PAGE, ID=name, local_filename=location, ignore=True)
        if file.page_id in pages:  # core would search all pages for each file
            etree.SubElement(pages[file.page_id], TAG_METS_FPTR, FILEID=name)
    with atomic_path(path) as draft:
        draft.write_bytes(mets.to_xml(xmllint=True))


def _group_holding(mets: OcrdMets, path: Path, pages: list[PageCorrections]) -> str:
    wanted = {page.annotation.resolve() for page in pages}
    groups: dict[str, set[Path]] = {}
    for file in mets.find_files(mimetype=MIMETYPE_PAGE):
        location = str(file.local_filename or file.url).removeprefix("file://")
        groups.setdefault(file.fileGrp, set()).add((path.parent / location).resolve())
    for group, files in groups.items():
        if wanted <= files:
            return group
    raise InputError(f"{path}: no file group holds all corrected pages, such as {pages[0].annotation}")


def _new_group(mets: OcrdMets, path: Path, wanted: str | None) -> str:
    def is_free(name: str) -> bool:
        folder = path.parent / name
        in_use = folder.exists() and (not folder.is_dir() or any(folder.iterdir()))
        return not in_use and name.casefold() not in map(str.casefold, mets.file_groups)

    if wanted is None:
        return next(filter(is_free, (CORRECTED + str(number) * (number > 1) for number in count(1))))
    if not re.fullmatch(r"[A-Za-z_][\w.-]*", wanted, re.ASCII):
        raise InputError(f"{wanted!r} cannot name a file group: use letters, digits, - and _, and a letter first")
    if not is_free(wanted):
        raise InputError(f"{path}: {wanted} exists already, and is never overwritten; choose another name")
    return wanted


def _lines_in(page: PageType, image: Path, outline: np.ndarray) -> list[Line]:
    view = open_view(page, image)
    view = view.cut(np.array([(0, 0), view.pixels.shape[1::-1]]), orientation_of(page, view.turn))
    found = analyse(view.pixels, bundled_model(None), view.enter([Region(outline, "drawn")]), with_words=False)
    return view.leave(found.regions)[0].lines
