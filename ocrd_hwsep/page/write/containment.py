"""Found segments, cut to lie inside their parents."""

from collections.abc import Sequence
from itertools import compress
from typing import TypeVar

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...layout import Layout, Line, Segment
from ..geometry import fit_baseline, fit_inside, holds_baseline, page_shape, points_of, rooms_in, shape_of, shapes_of
from ..regions import all_regions
from .notched_lines import in_pieces
from .right_to_left import right_to_left_ids

Child = TypeVar("Child", bound=Segment)


def fit_layout(page: PageType, layout: Layout, with_words: bool) -> None:
    """Make what was found valid, in place. What is noise, or has no room in its parent, is left out."""
    sheet = page_shape(page, cropped=False)
    [layout.regions] = _fit([layout.regions], [page_shape(page)])
    _leave_to_nested_regions(page, layout)

    sound = {line: line.polygon for line in layout.lines() if line.id is None}
    for line in _with_stray_baseline(list(sound)):
        _cover_baseline(line)
        del sound[line]
    shapes, backwards = _on(sheet, layout.regions), right_to_left_ids(page)
    for region, shape in zip(layout.regions, shapes):
        if region.id and not all(line.id for line in region.lines):  # a found region's lines end at its notches
            region.lines = in_pieces(region.lines, shape, region.id in backwards)
    for region, lines in zip(layout.regions, _fit([region.lines for region in layout.regions], shapes)):
        region.lines = lines
    layout.regions = [region for region in layout.regions if region.id or region.lines]

    found = (line for line in layout.lines() if line.id is None)
    changed = [line for line in found if line not in sound or not np.array_equal(line.polygon, sound[line])]
    for line in _with_stray_baseline(changed):
        line.baseline = fit_baseline(line.baseline, line.polygon)
    if with_words:
        lines = list(layout.lines())
        for line, words in zip(lines, _fit([line.words for line in lines], _on(sheet, lines))):
            line.words = words


def _on(sheet: shapely.Geometry, segments: Sequence[Segment]) -> list[shapely.Geometry]:
    return rooms_in([segment.polygon for segment in segments], sheet)


def _fit(families: list[list[Child]], parents: list[shapely.Geometry]) -> list[list[Child]]:
    found = [
        (child, parent)
        for children, parent in zip(families, parents)
        for child in children
        if child.id is None and not (child.label and child.label.kind == "noise")
    ]
    polygons = fit_inside([child.polygon for child, _ in found], [parent for _, parent in found])
    fitting = set()
    for (child, _), polygon in zip(found, polygons):
        if polygon is not None:
            child.polygon = polygon
            fitting.add(child)
    return [[child for child in children if child.id or child in fitting] for children in families]


def _with_stray_baseline(found: list[Line]) -> list[Line]:
    inside = holds_baseline([line.polygon for line in found], [line.baseline for line in found])
    return list(compress(found, ~inside))


def _cover_baseline(line: Line) -> None:
    """A baseline runs under the letters, where a tight outline may not reach."""
    if line.baseline is None or len(line.baseline) < 2:
        return
    shape, path = shape_of(line.polygon), shapely.LineString(line.baseline)
    if not shape.covers(path):
        both = shape | path.buffer(2, cap_style="square", join_style="mitre")
        line.polygon = np.array((both if isinstance(both, shapely.Polygon) else both.convex_hull).exterior.coords)


def _leave_to_nested_regions(page: PageType, layout: Layout) -> None:
    """A line inside a nested region belongs to that one, and must not be read twice."""
    nested = {region.id: list(all_regions(region)) for region in all_regions(page)}
    for region in layout.regions:
        if inner := [points_of(each.Coords) for each in nested.get(region.id, ()) if hasattr(each, "TextLine")]:
            taken = shapely.union_all(shapes_of(inner))
            shapes = shapes_of([line.polygon for line in region.lines])
            region.lines = [
                line for line, shape in zip(region.lines, shapes) if line.id or (shape & taken).area < shape.area / 2
            ]
