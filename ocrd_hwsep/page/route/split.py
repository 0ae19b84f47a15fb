"""From a classified page to the page that one recogniser gets."""

from copy import deepcopy
from itertools import compress
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import BaselineType, PageType, PcGtsType, TextLineType, TextRegionType

from ...layout import Layout
from .. import custom
from ..derived_images import can_be_turned
from ..geometry import band_around, fit_baseline, fit_inside, points_of, shapes_of, to_points
from ..labels import UNCERTAIN, is_ours, is_uncertain, label_of
from ..orientation import orientation_of, text_angles
from ..regions import read_layout, text_regions, text_segments
from ..text import drop_relations, rebuild_regions, text_of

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
        _keep_to_rows([line for region in text_regions(page) for line in region.TextLine if is_ours(line)])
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


def _keep_to_rows(lines: list[TextLineType]) -> None:
    """A line that we found takes in the pen strokes on it, and with them pieces of the next row. Cut those off."""
    spans = [points_of(line.Baseline)[-1] - points_of(line.Baseline)[0] for line in lines]
    level = [across > 3 * abs(down) for across, down in spans]
    lines, widths = list(compress(lines, level)), np.array([across for across, _ in compress(spans, level)])
    areas = shapes_of([points_of(line.Coords) for line in lines])
    heights = shapely.area(areas) / widths
    rows = shapes_of([band_around(points_of(line.Baseline), height) for line, height in zip(lines, heights)])
    tree = shapely.STRtree(rows)
    for line, area, row, height in zip(lines, areas, rows, heights):
        foreign = shapely.union_all(rows[tree.query(area)]) - row.buffer(0.1 * height)
        if (area & foreign).area > 0.3 * height**2 and not line.AlternativeImage and not line.Word:
            largest = max(shapely.get_parts(area - foreign), key=shapely.area, default=area)
            (polygon,) = fit_inside([points_of(line.Coords)], [largest])
            if polygon is not None and largest.area > 0.6 * area.area:
                line.Coords.points = to_points(polygon)
                line.Baseline.points = to_points(fit_baseline(points_of(line.Baseline), polygon))
