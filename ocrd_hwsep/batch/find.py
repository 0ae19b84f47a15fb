"""The pages in the files and folders that someone names."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..images.load import SUFFIXES, count_frames
from ..page.read.sidecar import declared_image
from ..page.xmlfile import parse_xml
from ..runtime.file_names import slug

STATE = ".hwsep"  # the folder in a result that records which pages are done


@dataclass(frozen=True)
class ScanPage:
    path: Path  # absolute
    frame: int | None = None  # from 0; None in a file of one page
    xml: tuple[Path, ...] = ()  # files that may hold its segments

    @property
    def key(self) -> str:
        """The same in every run, and different for two scans of one name."""
        return slug(self.path.stem, str(self.path)) + ("" if self.frame is None else f"_{self.frame + 1:04d}")

    def __str__(self) -> str:
        return page_name(str(self.path), self.frame)


def page_name(file: str, frame: int | None) -> str:
    return file if frame is None else f"{file}, page {frame + 1}"


def natural(path: str | Path) -> list[list[str | int]]:
    """A sort key that puts p2 before p10."""
    parts = (re.split("([0-9]+)", part.casefold()) for part in Path(path).parts)
    return [[int(piece) if index % 2 else piece for index, piece in enumerate(pieces)] for pieces in parts]


def find_pages(paths: Iterable[Path]) -> tuple[list[ScanPage], list[str]]:
    """The pages, and a message for each file or folder that yields none."""
    failures: list[str] = []
    folders = defaultdict(set)
    for path in paths:
        files = list(_walk(path, failures)) if path.is_dir() else [path]
        if not files:
            failures.append(f"{path}: the folder holds no images or PDF files")
        for file in files:
            folders[file.parent.resolve()].add(file.name)  # a linked file keeps its own name and neighbours
    pages = []
    for folder, names in folders.items():
        xml = _xml_for(folder, names)
        for name in names:
            try:
                frames = count_frames(folder / name)
            except InputError as error:
                failures.append(str(error))
                continue
            if frames == 1:
                pages.append(ScanPage(folder / name, None, tuple(xml[name])))
            else:
                pages += [ScanPage(folder / name, frame) for frame in range(frames)]
    return sorted(pages, key=lambda page: natural(page.path)), sorted(failures)


def _walk(top: Path, failures: list[str]) -> Iterator[Path]:
    """Hidden files and earlier results are passed over."""
    visited = set()
    for name, subfolders, files in os.walk(
        top, onerror=lambda error: failures.append(f"{error.filename}: {error.strerror}"), followlinks=True
    ):
        folder = Path(name)
        if folder.resolve() in visited or STATE in subfolders:
            subfolders.clear()
            continue
        visited.add(folder.resolve())
        subfolders[:] = [each for each in subfolders if not each.startswith((".", "__MACOSX"))]
        yield from (folder / each for each in files if Path(each).suffix.lower() in SUFFIXES and each[0] != ".")


def _xml_for(folder: Path, names: set[str]) -> dict[str, list[Path]]:
    """For each scan, the XML files beside it or in page/ that bear its name, or else that name it inside."""
    scans = defaultdict(list)
    for name in names:
        for stem in {name, Path(name).stem}:
            scans[stem].append(name)
    taken = {path.stem for path in folder.glob("*") if path.suffix.lower() in SUFFIXES}
    found = defaultdict(list)
    for path in (path for pattern in ("", "page/") for path in sorted(folder.glob(pattern + "[!.]*.[xX][mM][lL]"))):
        owners = scans.get(path.stem, [])
        if not owners and path.stem not in taken:
            with suppress(InputError):
                owners = list(names & {declared_image(parse_xml(path))})
        for name in owners:
            found[name].append(path)
    return found
