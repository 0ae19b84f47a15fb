"""From a classified page to the page that one recogniser gets."""

from copy import deepcopy
from typing import Any

from ocrd_models.ocrd_page import BaselineType, PageType, PcGtsType, TextLineType, TextRegionType

from ...layout import Layout
from .. import custom
from ..derived_images import can_be_turned
from ..geometry import fit_baseline, points_of, to_points
from ..labels import UNCERTAIN, is_ours, is_uncertain, label_of
from ..orientation import orientation_of, text_angles
from ..regions import read_layout, text_regions, text_segments
from ..text import drop_relations, rebuild_regions, text_of
from .outlines import reshape_lines

BRANCHES = ("print", "hand")
CLASSIFYING = ("ocrd-hwsep-classify", "hwsep-classify", "hwsep classify")  # the last is from version 0.2


def is_classified(pcgts: PcGtsType) -> bool:
    """Whether the page has labels, or was classified and had nothing to label."""
    steps = pcgts.Metadata.MetadataItem if pcgts.Metadata else []
    return any(step.value in CLASSIFYING for step in steps) or any(
        label_of(segment) or is_uncertain(segment) for segment in text_segments(pcgts.Page)
    )


def route_of(segment: Any, region: TextRegionType | None = None) -> str:
    """One of `ROUTES`, or `UNCERTAIN`. A line that was never classified follows its region, unless that is mixed."""
    if label := label_of(segment):
        return label.route
    if region is None or is_uncertain(segment) or custom.parse(region.custom).get("hwsep", {}).get("mixed") == "true":
        return UNCERTAIN
    return route_of(region)


def routed_layout(page: PageType) -> Layout:
    """The page's layout, in which a line that follows its region has the region's label."""
    layout = read_layout(page)
    for region, element in zip(layout.regions, text_regions(page)):
        for line, line_element in zip(region.lines, element.TextLine):
            if line.label is None and route_of(line_element, element) != UNCERTAIN:
                line.label = region.label
    return layout


def split_page(classified: PcGtsType, branch: str, uncertain: str = "both") -> PcGtsType:
    """A copy with all regions, but only the lines for one of `BRANCHES`.

    `uncertain` says which branch takes the lines without a label: "print", "hand", "both" or "none".
    """
    pcgts = deepcopy(classified)
    page = pcgts.Page
    wanted = {branch, UNCERTAIN} if uncertain in (branch, "both") else {branch}
    before = {segment.id for segment in text_segments(page)}
    changed, angles = set(), dict(text_angles(page, orientation_of(page)))
    for region in text_regions(page):
        kept = [line for line in region.TextLine if route_of(line, region) in wanted]
        goes_whole = not region.TextLine and not region.TextRegion
        if len(kept) < len(region.TextLine) or (goes_whole and route_of(region) not in wanted):
            if region.TextEquiv:
                changed.add(region.id)
            region.TextLine, region.TextEquiv = kept, []
        _spell_out_direction(region, angles[region.id], page)
        for line in kept:
            _prepare(line, angles[region.id])
    if branch == "print":
        reshape_lines(page)
    drop_relations(page, before - {segment.id for segment in text_segments(page)})
    rebuild_regions(page, changed)
    return pcgts


def _spell_out_direction(region: TextRegionType, angle: float, page: PageType) -> None:
    """Recognisers cut a region straight from the page, and know neither its parent's angle nor @readingOrientation."""
    if angle != orientation_of(region, orientation_of(page)) and can_be_turned(region):
        region.orientation, region.readingOrientation = angle, None


def _prepare(line: TextLineType, angle: float) -> None:
    # Given words, Tesseract reads them one by one, which is worse, and Kraken adds its own beside them.
    line.Word = [word for word in line.Word if text_of(word) or not is_ours(word)]
    if line.Baseline is None:  # Kraken would read along a line near the top
        line.Baseline = BaselineType(points=to_points(fit_baseline(None, points_of(line.Coords), angle)))
