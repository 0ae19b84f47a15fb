"""The outlines of the printed lines that we found, as a recogniser should get them: it sees nothing outside."""

from itertools import count
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType, TextLineType, TextRegionType

from ..geometry import SLACK, fit_baseline, fit_inside, page_shape, points_of, rooms_in, shape_of, shapes_of, to_points
from ..labels import is_ours
from ..regions import text_regions

REACH, MARGIN = 4.0, 0.2  # of a line's thickness: the radius by which dents are closed, and the room added all round


def reshape_lines(page: PageType) -> None:
    """Each line must have a baseline."""
    _keep_to_rows([line for region in text_regions(page) for line in region.TextLine if is_ours(line)])
    _widen(page)


def _is_free(line: TextLineType) -> bool:
    return is_ours(line) and not line.AlternativeImage and not line.Word


def _keep_to_rows(lines: list[TextLineType]) -> None:
    """A line takes in the pen strokes on it, and with them pieces of the next row. Cut those off."""
    lines = [line for line in lines if np.any(_span(line))]
    areas = shapes_of([points_of(line.Coords) for line in lines])
    heights = shapely.area(areas) / [np.hypot(*_span(line)) for line in lines]
    rows = shapes_of([_row(line, height) for line, height in zip(lines, heights)])
    tree = shapely.STRtree(rows)
    for line, area, row, height in zip(lines, areas, rows, heights):
        foreign = shapely.union_all(rows[tree.query(area)]) - row.buffer(0.1 * height)
        if (area & foreign).area > 0.3 * height**2 and _is_free(line):
            largest = _largest(area - foreign)
            (polygon,) = fit_inside([points_of(line.Coords)], [largest])
            if polygon is not None and largest.area > 0.6 * area.area:
                _set_outline(line, polygon)


def _widen(page: PageType) -> None:
    """An outline follows the ink, and so cuts through the letters that are too faint to count as ink. Even it out."""
    lines = [line for region in text_regions(page) for line in region.TextLine]
    areas = shapes_of([points_of(line.Coords) for line in lines])
    thickness = 2 * shapely.area(areas) / np.maximum(shapely.length(areas), 1)
    even = shapely.union(areas, _grown(_grown(areas, REACH * thickness), -REACH * thickness))
    tree, wider = shapely.STRtree(even), _grown(even, MARGIN * thickness)
    numbers = count()
    for region in text_regions(page):
        inside, wanted = _grown(shape_of(points_of(region.Coords)), SLACK), []
        for line, index in zip(region.TextLine, numbers):
            if _is_free(line) and inside.covers(areas[index]):
                others = shapely.union_all([even[other] for other in tree.query(wider[index]) if other != index])
                wanted.append((line, _largest((wider[index] - others) | areas[index])))
        if wanted:
            room = _room_for([shape for _, shape in wanted], region, page)
            polygons = fit_inside([_corners(shape) for _, shape in wanted], [room] * len(wanted))
            for (line, _), polygon in zip(wanted, polygons):
                if polygon is not None:
                    _set_outline(line, polygon)


def _room_for(shapes: list[shapely.Geometry], region: TextRegionType, page: PageType) -> shapely.Geometry:
    """A region of ours grows with its lines; a given one stays as it is."""
    if is_ours(region) and not region.AlternativeImage and any(region is each for each in page.TextRegion):
        whole = _largest(_grown(shapely.union_all([shape_of(points_of(region.Coords)), *shapes]), 1))
        (polygon,) = fit_inside([_corners(whole)], [page_shape(page)])
        if polygon is not None:
            region.Coords.points = to_points(polygon)
    return rooms_in([points_of(region.Coords)], page_shape(page, cropped=False))[0]


def _span(line: TextLineType) -> np.ndarray:
    return points_of(line.Baseline)[-1] - points_of(line.Baseline)[0]


def _row(line: TextLineType, height: float) -> np.ndarray:
    """The band along the baseline in which its letters stand."""
    baseline, (across, down) = points_of(line.Baseline), _span(line)
    up = height * np.array([down, -across]) / np.hypot(across, down)
    return np.vstack([baseline + 0.75 * up, (baseline - 0.25 * up)[::-1]]).round()


def _set_outline(line: TextLineType, polygon: np.ndarray) -> None:
    line.Coords.points = to_points(polygon)
    line.Baseline.points = to_points(fit_baseline(points_of(line.Baseline), polygon))


def _grown(shapes: Any, distance: np.ndarray | float) -> Any:
    return shapely.buffer(shapes, distance, quad_segs=4)


def _largest(shape: shapely.Geometry) -> shapely.Geometry:
    return max(shapely.get_parts(shape), key=shapely.area, default=shape)


def _corners(shape: shapely.Polygon) -> np.ndarray:
    return shapely.get_coordinates(shape.exterior.simplify(0.5))[:-1]
