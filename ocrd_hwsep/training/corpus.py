"""Labelled pages on disk: folders of images with PAGE or ALTO, and METS workspaces."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any
from urllib.parse import unquote

import numpy as np
from lxml import etree

from ..errors import InputError
from ..images.load import SUFFIXES
from ..layout import MARKS, Layout, Mark, Segment
from ..page.read import alto
from ..page.read.document import build_page
from ..page.read.image import load_pixels
from ..page.regions import inherit_production, read_layout
from ..page.workspace import HREF, local_copies
from ..page.xmlfile import LOG, name_of, parse_xml
from .pages import ANY_PICTURE, BareSource, LabelledPage, paint_truth

FACTS = "source.json"
HOW_TO_LABEL = "Labels are @production, or a structure type or ALTO tag such as 'handwritten' or 'printed'"


@dataclass(frozen=True)
class PageSource:
    """An image with its PAGE or ALTO file. `folder` is the folder or workspace that `collection` names."""

    collection: str
    folder: Path
    annotation: Path
    image: Path

    @property
    def key(self) -> str:
        files = [self.annotation, self.image, *filter(Path.exists, [self.folder / FACTS])]
        stamps = (f"{stat.st_size:x}.{stat.st_mtime_ns:x}" for stat in map(Path.stat, files))
        return f"{self.annotation}@{'.'.join(stamps)}"

    def load(self) -> LabelledPage:
        root = parse_xml(self.annotation)
        scaled = name_of(root) == "alto" and not alto.in_pixels(root)
        pictures, layout = _pictures(root), _layout(root, self.annotation)
        image, _ = load_pixels(self.image, *((0, 0) if scaled else (layout.width, layout.height)))
        if scaled:
            if not layout.width:
                raise InputError(f"{self.annotation}: lengths are not in pixels, and the Page has no WIDTH")
            _scale(layout, image.shape[1] / layout.width)
        page = LabelledPage(image, layout.regions, paint_truth(image.shape, layout.regions), marks=layout.marks)
        page.marks += pictures
        facts = _facts(self.folder)
        plain = facts.get("kind") == "plain"
        page.all_marks = tuple(facts.get("marks_complete", MARKS if plain or facts.get("kind") == "marks" else ()))
        page.all_print = plain and (facts.get("textless") is True or any(line.label for line in layout.lines()))
        page.all_handwriting = plain or facts.get("complete") is True
        page.boxes_are_lines = facts.get("boxes_are_lines") is True
        page.tiled = isinstance(origins := facts.get("pages"), dict) and origins.get(self.image.stem) == "tiles"
        return page


def find_sources(paths: Iterable[str | Path], file_grp: str | None = None) -> list[PageSource]:
    """The labelled pages in folders at any depth, in workspaces and in single files.

    Of a workspace, `file_grp` is read; by default the last group that people labelled, rather than this program.
    A page that cannot be used is left out with a warning. A path without any labelled page is an error.
    """
    found: dict[Path, tuple[Path, Path]] = {}
    for path in map(Path, paths):
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        pages = {page: (folder, image) for folder, page, image in _search(path.resolve(), file_grp)}
        if not pages:
            raise InputError(f"{path}: no labelled PAGE or ALTO file with its image. {HOW_TO_LABEL}")
        found |= pages
    names = _names({folder for folder, _ in found.values()})
    return [PageSource(names[folder], folder, page, image) for page, (folder, image) in found.items()]


def facts_of(sources: Iterable[object]) -> dict[str, dict[str, Any]]:
    """What the source.json in the folder of each collection on disk says; empty without one."""
    originals = (source.original if isinstance(source, BareSource) else source for source in sources)
    folders = {source.collection: source.folder for source in originals if isinstance(source, PageSource)}
    return {collection: _facts(folder) for collection, folder in folders.items()}


def credits(sources: Iterable[object]) -> dict[str, dict[str, str]]:
    """The `licence` and `credit` of each collection on disk."""
    return {
        name: {
            "licence": str(facts.get("licence") or facts.get("license") or ""),
            "credit": str(facts.get("credit") or ""),
        }
        for name, facts in facts_of(sources).items()
    }


def _facts(folder: Path) -> dict[str, Any]:
    path = folder / FACTS
    try:
        facts = dict(json.loads(path.read_bytes())) if path.exists() else {}
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a JSON object: {error}") from error
    known = *MARKS, ANY_PICTURE
    if not isinstance(kinds := facts.get("marks_complete", []), list) or not all(kind in known for kind in kinds):
        raise InputError(f"{path}: marks_complete must be a list out of: {', '.join(known)}")
    return facts


def _search(path: Path, file_grp: str | None) -> Iterator[tuple[Path, Path, Path]]:
    """The collection's folder, the annotation and the image of each page."""
    if path.is_file():
        root = parse_xml(path)
        yield from _workspace(path, file_grp) if name_of(root) == "mets" else _pages(path.parent, [path])
        return
    visited = set()
    for name, subfolders, files in os.walk(path, followlinks=True):
        folder = Path(name)
        subfolders[:] = sorted(each for each in subfolders if not each.startswith((".", "__MACOSX")))
        if folder.resolve() in visited:
            subfolders.clear()
            continue
        visited.add(folder.resolve())
        pages = list(_workspace(folder / "mets.xml", file_grp)) if "mets.xml" in files else []
        if pages or (file_grp and "mets.xml" in files):
            subfolders.clear()
            yield from pages
        else:  # the METS of an export may list files that are not where it says
            xml = sorted(each for each in files if each.lower().endswith(".xml") and not each.startswith("."))
            yield from _pages(folder, [folder / each for each in xml])


def _workspace(mets: Path, file_grp: str | None) -> Iterator[tuple[Path, Path, Path]]:
    groups = {
        group.get("USE"): [
            mets.parent / location.get(HREF, "").removeprefix("file://")
            for file in group.iterfind("{*}file")
            for location in file.iterfind("{*}FLocat")
            if "xml" in file.get("MIMETYPE", "") and not location.get(HREF, "").startswith("http")
        ]
        for group in parse_xml(mets).iter("{*}fileGrp")
        if file_grp in (None, group.get("USE"))
    }
    latest_first, copies = list(groups)[::-1], local_copies(mets)
    for name in sorted(latest_first, key=lambda name: any(map(_is_classified, groups[name][:1]))):
        if pages := list(_pages(mets.parent, groups[name], copies)):
            if not file_grp and _is_classified(groups[name][0]):
                LOG.warning("%s: reading the file group %s, whose labels come from a model", mets, name)
            yield from pages
            return


def _is_classified(path: Path) -> bool:
    return path.is_file() and b"hwsep {class:" in path.read_bytes()


def _pages(folder: Path, files: list[Path], copies: dict[str, str] | None = None) -> Iterator[tuple[Path, Path, Path]]:
    # On such pages, the lack of a label is a label.
    unlabelled_too = _facts(folder).get("kind") in ("plain", "marks")
    for path in files:
        try:
            root = parse_xml(path)
            if name_of(root) in ("PcGts", "alto") and (unlabelled_too or _is_labelled(root, path)):
                yield folder, path, _image(folder, path, root, copies or {})
        except InputError as error:
            LOG.warning("%s; the page is left out", error)


def _is_labelled(root: etree._Element, path: Path) -> bool:
    if root.xpath("boolean(//@production)"):
        return True
    return any(segment.label for segment in _segments(_layout(root.__copy__(), path)))


def _image(folder: Path, path: Path, root: etree._Element, copies: dict[str, str]) -> Path:
    """By the name in the file, or else by the file's own. Exports keep the XML beside the images or in a subfolder."""
    declared = alto.image_filename(root) or "".join(root.xpath("*/@imageFilename"))
    declared = copies.get(declared.strip(), declared).strip().removeprefix("file://")
    places = [folder, path.parent, path.parent.parent, path.parent / "images", path.parent.parent / "images"]
    names = [declared, PureWindowsPath(declared).name, PureWindowsPath(unquote(declared)).name]
    names += [path.stem + suffix for each in sorted(SUFFIXES) for suffix in (each, each.upper())]
    for image in (place / name for place in places for name in names):
        if os.path.isfile(image):
            return image
    raise InputError(f"{path}: its image {declared!r} was not found")


def _layout(root: etree._Element, path: Path) -> Layout:
    if name_of(root) == "alto":
        layout = alto.read_alto(root, path)
    else:
        page = build_page(root, path, quiet=True).Page
        inherit_production(page)
        layout = read_layout(page)
    # Who gives only regions a type means their lines too. Where any line has a label, one without is unknown.
    if not any(segment.label for segment in (*layout.lines(), *layout.words())):
        for region in (region for region in layout.regions if not region.mixed):
            for line in region.lines:
                line.label = region.label
    return layout


def _pictures(root: etree._Element) -> list[Mark]:
    """The corpus gives pictures a type that PAGE does not have."""
    outlines = root.iterfind(f".//{{*}}GraphicRegion[@type='{ANY_PICTURE}']/{{*}}Coords[@points]")
    numbers = (re.findall(r"(\d+),(\d+)", outline.get("points")) for outline in outlines)
    return [Mark(ANY_PICTURE, 1.0, np.array(pairs, int)) for pairs in numbers if len(pairs) > 2]


def _segments(layout: Layout) -> list[Segment]:
    return [*layout.regions, *layout.lines(), *layout.words()]


def _scale(layout: Layout, factor: float) -> None:
    for segment in _segments(layout):
        segment.polygon = (segment.polygon * factor).round().astype(int)
    for line in layout.lines():
        line.baseline = None if line.baseline is None else (line.baseline * factor).round().astype(int)


def _names(folders: set[Path], parts: int = 1) -> dict[Path, str]:
    """The shortest end of each folder's path that tells it from the others."""
    alike = defaultdict(set)
    for folder in folders:
        alike["/".join(folder.parts[-parts:])].add(folder)
    names: dict[Path, str] = {}
    for name, group in alike.items():
        names |= dict.fromkeys(group, name) if len(group) == 1 else _names(group, parts + 1)
    return names
