"""From a PAGE to the layout that it holds."""

from collections.abc import Iterator
from typing import Any

from ocrd_models.constants import PAGE_REGION_TYPES
from ocrd_models.ocrd_page import PageType, TextRegionType

from ..layout import Layout, Line, Region, Word
from . import custom
from .geometry import points_of
from .labels import label_of, share
from .order import reading_order


def subregions(parent: Any) -> list[Any]:
    """The regions of all kinds directly in a page or a region."""
    return [region for kind in PAGE_REGION_TYPES for region in getattr(parent, f"{kind}Region", ())]


def all_regions(parent: Any) -> Iterator[Any]:
    """Each region of any kind, followed by those in it."""
    for region in subregions(parent):
        yield region
        yield from all_regions(region)


def text_regions(page: PageType) -> list[TextRegionType]:
    """Nested ones too, in reading order. One that the order leaves out follows its parent, or else comes last."""
    rank = {region_id: position for position, region_id in enumerate(reading_order(page))}

    def ranked(parent: Any, inherited: int) -> Iterator[tuple[int, Any]]:
        for region in subregions(parent):
            own = rank.get(region.id, inherited)
            yield own, region
            yield from ranked(region, own)

    ordered = sorted(ranked(page, len(rank)), key=lambda pair: pair[0])
    return [region for _, region in ordered if isinstance(region, TextRegionType)]


def text_segments(page: PageType) -> Iterator[Any]:
    """Every text region, line and word."""
    for region in text_regions(page):
        yield region
        for line in region.TextLine:
            yield line
            yield from line.Word


def read_layout(page: PageType) -> Layout:
    """The text regions with their lines and words, and the labels that they carry."""
    return Layout(page.imageWidth, page.imageHeight, [read_region(region) for region in text_regions(page)])


def read_region(region: TextRegionType) -> Region:
    label, ours = label_of(region), custom.parse(region.custom).get("hwsep", {})
    return Region(
        points_of(region.Coords),
        region.id,
        label,
        lines=[_read_line(line) for line in region.TextLine],
        hand=share(ours.get("hand"), float(label is not None and label.route == "hand")),
        mixed=ours.get("mixed") == "true",
    )


def _read_line(line: Any) -> Line:
    return Line(
        points_of(line.Coords),
        line.id,
        label_of(line),
        words=[Word(points_of(word.Coords), word.id, label_of(word)) for word in line.Word],
        baseline=points_of(line.Baseline) if line.Baseline else None,
    )
