"""The pages in the files and folders that someone names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..images.folders import natural, walk
from ..images.load import SUFFIXES, count_frames
from ..page.corrections import Entry
from ..page.read.sidecar import declared_image
from ..page.xmlfile import parse_xml
from ..runtime.file_names import slug

XML_PLACES = ("", "[pP][aA][gG][eE]/", "[aA][lL][tT][oO]/")


class Canvas(NamedTuple):
    """Where an image of a IIIF manifest belongs."""

    manifest: str  # its URL, or its file
    title: str
    number: int  # of the image in the manifest, from 0
    id: str
    box: tuple[float, ...] | None  # x, y, width and height of the image on the canvas
    file: str  # the download, in the workspace. The manifest lies beside it


@dataclass(frozen=True)
class ScanPage:
    path: Path  # absolute
    frame: int | None = None  # from 0; None in a file of one page
    xml: tuple[Path, ...] = ()  # files that may hold its segments
    canvas: Canvas | None = None
    said: Sequence[Entry] = field(default=(), compare=False)  # of the workspace's copy, or of earlier ones

    @property
    def key(self) -> str:
        """The same in every run, and different for two scans of one name."""
        if self.canvas:
            return f"{self.path.parent.name}_{self.canvas.number + 1:04d}"
        return slug(self.path.stem, str(self.path)) + ("" if self.frame is None else f"_{self.frame + 1:04d}")

    @property
    def source(self) -> tuple[str, int | None]:
        """The file or the manifest, and the page in it."""
        return (self.canvas.manifest, self.canvas.number) if self.canvas else (str(self.path), self.frame)

    def __str__(self) -> str:
        return page_name(*self.source)


class Found(NamedTuple):
    pages: list[ScanPage]
    failures: list[str]  # a message for each file or folder that should yield pages, and yields none
    passed_over: set[Path]  # all else in the folders


def page_name(file: str, frame: int | None) -> str:
    return file if frame is None else f"{file}, page {frame + 1}"


def find_pages(paths: Iterable[Path]) -> Found:
    failures: list[str] = []
    others: set[Path] = set()
    folders = defaultdict(set)
    for path in paths:
        files = list(walk(path, failures, others)) if path.is_dir() else [path]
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
    others -= {folder / name for folder, names in folders.items() for name in names}
    others -= {path.parent.resolve() / path.name for page in pages for path in page.xml}
    return Found(sorted(pages, key=lambda page: natural(page.path)), sorted(failures), others)


def _xml_for(folder: Path, names: set[str]) -> dict[str, list[Path]]:
    """For each scan, the XML files beside it, or in page/ or alto/, that bear its name, or else that name it inside."""
    scans = defaultdict(list)
    for name in names:
        for stem in {name, Path(name).stem}:
            for kind in ("", ".page", ".alto"):
                scans[stem + kind].append(name)
    taken = {path.stem for path in folder.glob("*") if path.suffix.lower() in SUFFIXES}
    found = defaultdict(list)
    for path in (path for place in XML_PLACES for path in sorted(folder.glob(place + "[!.]*.[xX][mM][lL]"))):
        owners = scans.get(path.stem, [])
        if not owners and path.stem not in taken:
            with suppress(InputError):
                owners = list(names & {declared_image(parse_xml(path))})
        for name in owners:
            found[name].append(path)
    return found
