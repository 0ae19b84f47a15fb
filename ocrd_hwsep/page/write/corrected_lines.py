"""When lines are overwritten, those that someone has corrected stay, among the ones that are found anew."""

from dataclasses import replace

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...layout import Layout, Line
from ..geometry import LEAST_OVERLAP, fit_baseline, overlap, shape_of
from ..labels import is_corrected
from ..regions import text_regions, text_segments
from ..text import drop_relations, rebuild_regions, text_of
from ..view import rotation


def drop_uncorrected_lines(page: PageType) -> None:
    before = {segment.id for segment in text_segments(page)}
    for region in text_regions(page):
        region.TextLine = [line for line in region.TextLine if any(map(is_corrected, (line, *line.Word)))]
    drop_relations(page, before - {segment.id for segment in text_segments(page)})


def restore_lines(layout: Layout, kept: Layout) -> None:
    """Put the lines of `kept` back into their regions, in place of what was found there."""
    own = {region.id: region.lines for region in kept.regions}
    for region in layout.regions:
        angle = (layout.orientation or 0) if region.orientation is None else region.orientation
        for line in own.get(region.id, ()):
            region.lines = _with_line(region.lines, line, rotation(angle)[:2, :2].T)


def update_texts(page: PageType) -> None:
    """A region's text must agree with the lines that it has now, if one of them has any."""
    read = (region for region in text_regions(page) if region.TextEquiv and any(map(text_of, region.TextLine)))
    rebuild_regions(page, {region.id for region in read})


def _with_line(lines: list[Line], kept: Line, upright: np.ndarray) -> list[Line]:
    shape, points = shape_of(kept.polygon), kept.polygon @ upright
    same = [
        line
        for line in lines
        if line.id is None and shape.area and (found := shape_of(line.polygon)).area
        if overlap(found, shape) >= LEAST_OVERLAP
    ]
    if not same:
        lower = (n for n, line in enumerate(lines) if (line.polygon @ upright)[:, 1].mean() > points[:, 1].mean())
        position = next(lower, len(lines))
        return [*lines[:position], kept, *lines[position:]]
    start, end, position = points[:, 0].min(), points[:, 0].max(), lines.index(same[0])
    before = [rest for line in same for rest in _between(line, -np.inf, start, upright)]
    after = [rest for line in same for rest in _between(line, end, np.inf, upright)]
    return [*lines[:position], *before, kept, *after, *(line for line in lines[position:] if line not in same)]


def _between(line: Line, start: float, end: float, upright: np.ndarray) -> list[Line]:
    """That stretch of a found line, unless it is too short to hold a word."""
    shape = shape_of(line.polygon @ upright)
    left, top, right, bottom = shape.bounds
    start, end = max(start, left), min(end, right)
    if end - start < shape.area / (right - left):
        return []
    rest = max(shapely.get_parts(shape & shapely.box(start, top, end, bottom)), key=shapely.area)
    polygon = (shapely.get_coordinates(rest.exterior) @ upright.T).round().astype(int)
    words = [word for word in line.words if start < (word.polygon @ upright)[:, 0].mean() < end]
    baseline, ink = fit_baseline(line.baseline, polygon), round(line.ink * rest.area / shape.area)
    return [replace(line, polygon=polygon, baseline=baseline, words=words, ink=ink)]
