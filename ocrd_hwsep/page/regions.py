"""From a PAGE to the layout that it holds."""

from collections.abc import Iterator, Sequence
from typing import Any

from ocrd_models.ocrd_page import PageType, TextRegionType

from ..layout import MARKS, PICTURES, Layout, Line, Mark, Region, Segment, Word
from .geometry import points_of
from .labels import entry_of, is_uncertain, label_of, share
from .marks import read_marks
from .order import reading_order
from .orientation import orientation_of, text_angles
from .tree import all_regions, subregions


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


def inherit_production(parent: Any, production: str | None = None) -> None:
    """Spell out PAGE's rule that a region's @production holds for the regions and lines in it that have none."""
    for part in (*subregions(parent), *getattr(parent, "TextLine", ())):
        if not hasattr(part, "production"):
            inherit_production(part, production)
            continue
        if not label_of(part) and not is_uncertain(part):
            part.production = production
        inherit_production(part, None if entry_of(part).get("mixed") == "true" else part.production)


def read_layout(page: PageType) -> Layout:
    """The text regions with their lines, words and labels; and the verdict, the marks and the pictures."""
    regions, page_angle = [read_region(region) for region in text_regions(page)], orientation_of(page)
    angles = dict(text_angles(page, page_angle))
    for region in regions:
        region.orientation = None if (angle := angles[str(region.id)]) == page_angle else angle
    orientation = None if page.orientation is None else page_angle
    return Layout(page.imageWidth, page.imageHeight, regions, *read_findings(page), orientation)


def read_findings(page: PageType) -> tuple[float | None, list[Mark], list[Mark]]:
    """The verdict, the marks and the pictures."""
    verdict, regions = share(entry_of(page).get("handwriting"), -1), list(all_regions(page))
    return None if verdict < 0 else verdict, read_marks(regions, MARKS), read_marks(regions, PICTURES)


def segments_in(segment: Segment) -> Sequence[Any]:
    """The lines of a layout's region, or the words of its line."""
    return segment.lines if isinstance(segment, Region) else segment.words if isinstance(segment, Line) else ()


def family_of(segment: Segment) -> Iterator[Segment]:
    """A layout's segment, and all that lies in it."""
    yield segment
    for part in segments_in(segment):
        yield from family_of(part)


def read_region(region: TextRegionType) -> Region:
    label, ours = label_of(region), entry_of(region)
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
