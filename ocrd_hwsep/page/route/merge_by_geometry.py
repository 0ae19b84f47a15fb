"""Finding a place in a page for new lines and regions, by geometry."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import CoordsType, PageType, TextLineType, TextRegionType

from ..geometry import LEAST_OVERLAP, box_around, fit_baseline, fit_inside, overlap, points_of, shape_of, to_points
from ..order import enter, reading_order
from ..orientation import orientation_of, text_angles
from ..regions import all_regions, text_regions, text_segments
from ..view import rotation
from .readings import fit_children
from .split import route_of

LEAST_LENGTH = 0.85  # of a new line, that an old one must span to take its text


def shape(segment: Any) -> shapely.Geometry:
    """The segment's area; never empty."""
    points = points_of(segment.Coords)
    area = shape_of(points)
    return shape_of(box_around(points)) if area.is_empty else area


def is_same(after: Any, before: Any) -> bool:
    """Whether two segments with one id are one. A recogniser that segments anew may use the old ids elsewhere."""
    return after.Coords.points == before.Coords.points or overlap(shape(after), shape(before)) >= LEAST_OVERLAP


def holders(new: Sequence[TextLineType], old: Sequence[TextLineType]) -> list[TextLineType | None]:
    """For each new line, the old one of which it is the whole or a piece."""
    if not new or not old:
        return [None] * len(new)
    old_shapes = np.array([shape(line) for line in old], object)
    tree = shapely.STRtree(old_shapes)
    found: list[TextLineType | None] = []
    for area in map(shape, new):
        near = tree.query(area)
        shared = shapely.intersection(area, old_shapes[near])
        spans = _length(shared) >= LEAST_LENGTH * _length(area)
        fits = spans & (overlap(area, old_shapes[near]) >= LEAST_OVERLAP)
        found.append(old[near[np.argmax(shapely.area(shared) * fits)]] if fits.any() else None)
    return found


def add_line(page: PageType, line: TextLineType, source: TextRegionType, branch: str) -> TextRegionType:
    """Put a line into the region that holds most of it, or else into a new one like `source`, which is returned."""
    area, regions = shape(line), text_regions(page)
    shares = np.array([(area & shape(region)).area / area.area for region in regions])
    if shares.size and shares.max() >= LEAST_OVERLAP / 2:
        # Among regions that hold it alike: one of its own kind, and then the innermost.
        close = [region for region, share in zip(regions, shares) if share >= 0.9 * shares.max()]
        host = min(close, key=lambda region: (route_of(region) != branch, shape(region).area))
    else:
        outline = CoordsType(points=source.Coords.points)
        host = add_region(page, TextRegionType(id=source.id, production=line.production, Coords=outline))
        host.orientation = source.orientation
    may_grow = any(host is region for region in page.TextRegion) and not host.AlternativeImage
    if may_grow and not shape(host).covers(area):
        _set_outline(page, host, shapely.union(shape(host), area.buffer(1, join_style="mitre")))
    fit_children([line], [host])
    angle = angle_of(host, page)
    if line.Baseline:
        line.Baseline.points = to_points(fit_baseline(points_of(line.Baseline), points_of(line.Coords), angle))
    from_the_right = (host.readingDirection or page.readingDirection) == "right-to-left"
    later = [n for n, other in enumerate(host.TextLine) if _precedes(area, shape(other), angle, from_the_right)]
    # A note across print lies between its rows, so the line first goes behind those of its own kind before it.
    earlier = [n for n, other in enumerate(host.TextLine) if n not in later and route_of(other) == branch]
    host.TextLine.insert(next((n for n in later if n > max(earlier, default=-1)), len(host.TextLine)), line)
    return host


def add_region(page: PageType, region: TextRegionType) -> TextRegionType:
    """Put a region into the page, and into the reading order behind the nearest region before it."""
    area, order = shape(region), set(reading_order(page))
    _set_outline(page, region, area)
    angle = orientation_of(page)
    before = [other for other in text_regions(page) if other.id in order and _precedes(shape(other), area, angle)]
    nearest = min(before, key=lambda other: shape(other).distance(area), default=None)
    taken = {other.id for other in (*all_regions(page), *text_segments(page))}
    while region.id in taken:
        region.id += "_new"
    page.TextRegion.append(region)
    if order:
        enter(page, [region.id], after=nearest and nearest.id, first=nearest is None)
    return region


def _set_outline(page: PageType, region: TextRegionType, area: shapely.Geometry) -> None:
    limit = shape(page.Border) if page.Border else shapely.box(0, 0, page.imageWidth, page.imageHeight)
    whole = area if isinstance(area, shapely.Polygon) else area.convex_hull
    (polygon,) = fit_inside([shapely.get_coordinates(whole.exterior)], [limit])
    if polygon is not None:
        region.Coords.points = to_points(polygon)


def angle_of(region: TextRegionType, page: PageType) -> float:
    return dict(text_angles(page, orientation_of(page)))[region.id]


def _length(shapes: Any) -> Any:
    left, top, right, bottom = np.nan_to_num(shapely.bounds(shapes)).T
    return np.maximum(right - left, bottom - top)


def _precedes(first: shapely.Geometry, second: shapely.Geometry, angle: float, from_the_right: bool = False) -> bool:
    """Whether the first is in a row above the second, or earlier in the same row, once turned by the angle."""
    first, second = shapely.transform([first, second], lambda points: points @ rotation(angle)[:2, :2].T)
    across, down = np.diff(shapely.get_coordinates([first.centroid, second.centroid]), axis=0)[0]
    down -= across * _slope(max(first, second, key=_length))
    heights = [area.area / (area.bounds[2] - area.bounds[0]) for area in (first, second)]
    return (across > 0) != from_the_right if abs(down) < min(heights) / 2 else down > 0


def _slope(area: shapely.Geometry) -> float:
    """Of a long shape that is nearly level; else 0."""
    sides = np.diff(shapely.get_coordinates(area.minimum_rotated_rectangle), axis=0)
    across, down = max(sides, key=lambda side: np.hypot(*side))
    return down / across if abs(across) > 8 * abs(down) else 0
