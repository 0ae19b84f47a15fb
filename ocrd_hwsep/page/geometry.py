"""Polygons as PAGE writes them, and as OCR-D's validator wants them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from .view import rotation

FARTHEST = 1_000_000  # pixels; beyond any page, and safe in 32 bits
LEAST_OVERLAP = 0.5  # of the smaller of two outlines, for them to be of the same thing
NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
TOLERANCE, SLACK = 1.0, 1.5  # the validator simplifies both polygons by one, then lets the child stick out by the other


def parse_points(text: str | None) -> np.ndarray:
    """Rows of x and y from any list of numbers, rounded and never negative."""
    numbers = np.array(NUMBER.findall(text or ""), float)
    return numbers[: len(numbers) // 2 * 2].clip(0, FARTHEST).round().astype(int).reshape(-1, 2)


def points_of(element: Any) -> np.ndarray:
    """The points of a Coords or a Baseline."""
    return parse_points(element.points)


def to_points(points: np.ndarray) -> str:
    return " ".join(["%d,%d"] * len(points)) % tuple(np.rint(points).astype(int).ravel().tolist())


def box_around(points: np.ndarray) -> np.ndarray:
    """The corners of the bounding box, which is widened if it would be flat."""
    (left, top), (right, bottom) = points.min(axis=0), np.maximum(points.max(axis=0), points.min(axis=0) + 2)
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def band_around(baseline: np.ndarray, height: float) -> np.ndarray:
    """The outline of a line of which only the baseline is known."""
    return np.vstack([baseline - (0, round(0.75 * height)), (baseline + (0, round(0.25 * height)))[::-1]]).clip(0)


def shape_of(points: np.ndarray) -> shapely.Geometry:
    """The area inside any outline, as a valid shape. It is empty if there is none."""
    return shapes_of([points])[0]


def shapes_of(outlines: Sequence[np.ndarray]) -> np.ndarray:
    shapes = _polygons(outlines)
    for index in np.flatnonzero(~shapely.is_valid(shapes)):
        shapes[index] = shapely.union_all(_areas(shapely.make_valid(shapes[index])))
    return shapes


def overlap(first: Any, second: Any) -> Any:
    """The share of the smaller shape that lies in the other."""
    return shapely.area(shapely.intersection(first, second)) / np.minimum(shapely.area(first), shapely.area(second))


def rooms_in(outlines: Sequence[np.ndarray], sheet: shapely.Geometry) -> list[shapely.Geometry]:
    """For each parent's outline, the part of the sheet where its children may lie."""
    polygons, rooms = _polygons(outlines), shapes_of(outlines)
    for index in np.flatnonzero(~(shapely.is_valid(polygons) & shapely.covers(sheet, rooms))):
        rooms[index] = shapely.union_all(_areas(rooms[index] & sheet))
        # The validator goes by the outline as written, which it simplifies in another way than this shape.
        if (seen := polygons[index].simplify(TOLERANCE)).is_valid:
            rooms[index] = shapely.union_all(_areas(rooms[index] & seen.buffer(SLACK - TOLERANCE, join_style="bevel")))
    return list(rooms)


def page_shape(page: Any, cropped: bool = True) -> shapely.Geometry:
    """Where regions may lie: on the image, and if `cropped`, inside its Border."""
    sheet = shapely.box(0, 0, page.imageWidth, page.imageHeight)
    border = rooms_in([points_of(page.Border.Coords)], sheet)[0] if cropped and page.Border else sheet
    return border if border.area else sheet


def fit_inside(outlines: Sequence[np.ndarray], parents: Sequence[shapely.Geometry]) -> list[np.ndarray | None]:
    """Each outline as a valid polygon of whole pixels inside its parent's shape, or None if nothing of it is."""
    fitted: list[np.ndarray | None] = [None] * len(outlines)
    if not outlines:
        return fitted
    shapes = shapes_of(outlines)
    _, first, parent_of = np.unique([id(parent) for parent in parents], return_index=True, return_inverse=True)
    outer = np.array(parents, object)[first]  # many children share one parent
    allowed = _allowed(outer)
    shapely.prepare(outer)
    todo = np.arange(len(outlines))
    for inset in (0, 0.75, 2, 4):  # rounding can push a corner out, or two edges across each other
        room, needed = outer.copy(), np.unique(parent_of[todo])
        room[needed] = _shrunk(outer[needed], inset)
        cut = todo if inset else todo[~shapely.covers(outer[parent_of], shapes)]
        shapes[cut] = shapely.intersection(shapes[cut], room[parent_of[cut]])
        if inset > 1:
            shapes[todo] = shapely.simplify(_shrunk(shapes[todo], inset / 2), inset / 2)
        rounded = _outlines(shapes[todo])
        polygons = _polygons(rounded)
        good = shapely.is_valid(polygons) & (shapely.area(polygons) > 0)
        good[good] = shapely.covers(outer[parent_of[todo[good]]], polygons[good])
        good[good] = shapely.covers(allowed[parent_of[todo[good]]], shapely.simplify(polygons[good], TOLERANCE))
        for index in np.flatnonzero(good):
            fitted[todo[index]] = rounded[index]
        if not len(todo := todo[~good]):
            break
    return fitted


def holds_baseline(outlines: Sequence[np.ndarray], baselines: Sequence[np.ndarray | None]) -> np.ndarray:
    """For each line, whether it has a baseline that lies inside it."""
    paths = [None if each is None or len(each) < 2 else shapely.linestrings(each) for each in baselines]
    shapes, lines = shapes_of(outlines), np.array(paths, object)
    near = shapely.simplify(shapes, TOLERANCE)
    return (shapely.length(lines) > 0) & shapely.covers(shapes, lines) & shapely.covers(near, lines)


def fit_baseline(baseline: np.ndarray | None, polygon: np.ndarray, angle: float = 0.0) -> np.ndarray:
    """A baseline inside the polygon: the given one as far as possible, else a straight one in its lower part.

    That runs the way the given one does, or else the way of text whose @orientation is `angle`.
    """
    shape = shape_of(polygon)
    if shape.is_empty:
        return box_around(polygon)[[3, 2]]
    candidates = []
    if baseline is not None and len(baseline) > 1:
        across, down = baseline[-1] - baseline[0]
        candidates, angle = [baseline], -np.degrees(np.arctan2(down, across)) if across or down else angle
    turn = rotation(angle)[:2, :2]
    upright = shapely.transform(shape, lambda points: points @ turn.T)
    left, top, right, bottom = upright.bounds
    heights = (top + 0.75 * (bottom - top), upright.representative_point().y)
    candidates += [(np.array([(left, y), (right, y)]) @ turn).round() for y in heights]
    allowed = _allowed(shape)
    for candidate in candidates:
        path = shapely.LineString(candidate)
        for area in (shape, _shrunk(shape, 1)):
            inside = path if area.covers(path) else shapely.line_merge(path & area, directed=True)
            pieces = sorted(shapely.get_parts(inside), key=shapely.length)
            points = shapely.get_coordinates(pieces[-1:]).round().astype(int)
            if len(points) and np.ptp(points, axis=0).any() and allowed.covers(shapely.LineString(points)):
                return points
    return shapely.get_coordinates(shape.simplify(TOLERANCE))[:2].round().astype(int)


def _polygons(outlines: Sequence[np.ndarray]) -> np.ndarray:
    """Valid or not; empty for fewer than three points."""
    polygons = np.full(len(outlines), shapely.Polygon(), object)
    if usable := [index for index, outline in enumerate(outlines) if len(outline) > 2]:
        owner = np.repeat(np.arange(len(usable)), [len(outlines[index]) for index in usable])
        points = np.concatenate([outlines[index] for index in usable]).astype(float)
        polygons[usable] = shapely.polygons(shapely.linearrings(points, indices=owner))
    return polygons


def _areas(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The polygons in a shape, without their holes."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [shapely.Polygon(part.exterior) for part in parts if part.area]


def _outlines(shapes: np.ndarray) -> list[np.ndarray]:
    """Of the largest parts, in whole pixels. A triangle keeps its closing point, because the validator wants four."""
    for index in np.flatnonzero(shapely.get_type_id(shapes) != shapely.GeometryType.POLYGON):
        shapes[index] = max(_areas(shapes[index]), key=shapely.area, default=shapely.Polygon())
    rings = shapely.get_exterior_ring(shapes)
    points = np.split(shapely.get_coordinates(rings).round().astype(int), shapely.get_num_coordinates(rings).cumsum())
    return [ring[:-1] if len(ring) > 4 else ring for ring in points[:-1]]


def _allowed(shapes: Any) -> Any:
    """Where the validator lets a child lie."""
    allowed = shapely.buffer(shapely.simplify(shapes, TOLERANCE), SLACK, join_style="bevel")
    shapely.prepare(allowed)
    return allowed


def _shrunk(shapes: Any, distance: float) -> Any:
    return shapely.buffer(shapes, -distance, join_style="mitre") if distance else shapes
