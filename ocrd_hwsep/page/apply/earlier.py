"""The corrections in a file group that `hwsep apply` wrote, read back. Version 0.3.0 kept them nowhere else."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ocrd_models.ocrd_page import PageType

from ...errors import InputError
from ...layout import MARKS
from ...runtime.file_names import fingerprint
from ..corrections import Entry, checked_entries
from ..labels import UNCERTAIN, entry_of, is_corrected, label_of
from ..marks import kind_of
from ..read.classified import find_image
from ..read.document import read_page
from ..regions import text_regions
from ..tree import graphic_regions
from ..workspace import Listing, PageFile


def entries_in_copy(listing: Listing, group: str) -> Iterator[Entry]:
    sources = {page.page_id: page for page in listing.pages(listing.last_classified(with_copies=False))}
    for file in listing.pages(group):
        with suppress(InputError, OSError):  # a page that cannot be read holds nothing
            if b"corrected:true" in (file.workspace / file.path).read_bytes():
                yield from checked_entries({"pages": [_entry(file, sources.get(file.page_id, file))]}, file)


def _entry(file: PageFile, source: PageFile) -> Entry:
    page, before = (read_page(str(each), quiet=True).Page for each in (file, source))
    image, marks = find_image(file, page), list(filter(is_corrected, graphic_regions(page)))
    boxes = [region for region in text_regions(page) if region.TextLine and is_corrected(region)]
    leaves = [leaf for leaf in _leaves(page) if not any(leaf is line for box in boxes for line in box.TextLine)]
    signed = {mark.Coords.points for mark in marks if kind_of(mark) == "signature"}

    was = {leaf.Coords.points: label.kind if (label := label_of(leaf)) else UNCERTAIN for leaf in _leaves(before)}
    segments = [_said(leaf, was.get(leaf.Coords.points)) for leaf in leaves if is_corrected(leaf)]
    segments += [_said(box) | {"drawn": True} for box in boxes if box.Coords.points not in signed]
    found = {mark.Coords.points: kind for mark in graphic_regions(before) if (kind := kind_of(mark)) in MARKS}
    for mark in marks:
        if mark.Coords.points in found or kind_of(mark) not in MARKS:
            segments.append(_said(mark, found.get(mark.Coords.points, "stamp")))
        else:
            segments.append(_said(mark) | {"drawn": True})
    names = {"name": file.name, "image": image, "page_xml": source.path, "scan": fingerprint(file.workspace / image)}
    return names | {"checked": any(segment["confirmed"] for segment in segments), "segments": segments}


def _leaves(page: PageType) -> list[Any]:
    return [leaf for region in text_regions(page) for leaf in region.TextLine or [region]]


def _said(element: Any, was: str | None = None) -> Entry:
    kind = entry_of(element).get("class")
    return {"id": element.id, "class": kind, "was": was, "points": element.Coords.points, "confirmed": kind == was}
