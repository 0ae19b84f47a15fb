"""The stretch of a line that lies in an outline, as a line of its own."""

from copy import copy
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np
import shapely
from ocrd_models.ocrd_page import BaselineType, CoordsType, PageType, TextLineType, TextRegionType

from ..finds import direction_of
from ..geometry import FARTHEST, LEAST_OVERLAP, fit_baseline, fit_inside, points_of, shape_of, shapes_of, to_points
from ..labels import new_id
from ..orientation import orientation_of, text_angles
from ..regions import text_regions, text_segments
from ..text import joined, rebuild_regions, text_of, words_as_read
from ..view import rotation
from ..write.right_to_left import right_to_left_ids

SHORTEST_END = 0.5  # in heights of its line; a shorter one holds no letter, and goes with the stretch
WITHIN = 0.8  # the share of a small outline that must lie in a line, to mean a stretch of it


class Stretch(NamedTuple):
    """`start` and `end` are along the line once it is level, and far out where nothing of it is left beyond."""

    region: TextRegionType
    line: TextLineType
    angle: float
    start: float
    end: float
    length: float  # in heights of the line

    @property
    def is_whole(self) -> bool:
        return (self.start, self.end) == (-FARTHEST, FARTHEST)


def stretches_in(page: PageType, outline: np.ndarray) -> list[Stretch]:
    angles, found = dict(text_angles(page, orientation_of(page))), []
    area = shape_of(outline)
    for region in text_regions(page):
        shapes = shapes_of([points_of(line.Coords) for line in region.TextLine])
        for line in compress(region.TextLine, shapely.intersects(shapes, area)):
            angle = direction_of([line.Baseline and points_of(line.Baseline)], angles[region.id])
            own, other = (shape_of(points @ _level(angle)) for points in (points_of(line.Coords), outline))
            if not (shared := own & other).area:
                continue
            (left, _, right, _), (start, _, end, _) = own.bounds, shared.bounds
            if shared.area < min(LEAST_OVERLAP * (own & _slab(start, end)).area, WITHIN * other.area):
                continue
            height = own.area / (right - left)
            ends = (
                start if start - left >= SHORTEST_END * height else -FARTHEST,
                end if right - end >= SHORTEST_END * height else FARTHEST,
            )
            found.append(Stretch(region, line, angle, *ends, (end - start) / height))
    return found


def cut_out(page: PageType, stretch: Stretch) -> TextLineType:
    """The line gives way to its pieces, in reading order. The longest of the others keeps its id."""
    region, line = stretch.region, stretch.line
    edges = (-FARTHEST, stretch.start, stretch.end, FARTHEST)
    before, middle, after = (
        _piece(stretch, start, end) if start < end else None for start, end in zip(edges, edges[1:])
    )
    if not middle or not (before or after):
        return line
    heir = max(filter(None, (before, after)), key=lambda piece: shape_of(points_of(piece.Coords)).area)
    pieces = [piece for piece in (before, middle, after) if piece]
    taken = {segment.id for segment in text_segments(page)}
    free_ids = (name for number in count(1) if (name := new_id("line", line.id, number)) not in taken)
    for piece in pieces:
        piece.id = line.id if piece is heir else next(free_ids)
        if any(map(text_of, line.Word)):
            piece.TextEquiv = [joined(piece.Word[:: 1 if words_as_read(line) is line.Word else -1], " ")]
        elif piece is not heir:  # without words, nobody knows where the text divides
            piece.TextEquiv = []
        piece.UserDefined = line.UserDefined if piece is heir else None
    position = [each.id for each in region.TextLine].index(line.id)
    region.TextLine[position : position + 1] = pieces[:: -1 if line.id in right_to_left_ids(page) else 1]
    if region.TextEquiv and text_of(line):
        rebuild_regions(page, {region.id})
    return middle


def band(outline: np.ndarray, angle: float, area: shapely.Geometry) -> np.ndarray | None:
    """The part of an outline that lies in `area` once it is turned by `angle`."""
    part = shapely.transform(shape_of(outline @ _level(angle)) & area, lambda points: points @ _level(angle).T)
    largest = max(shapely.get_parts(part), key=shapely.area, default=None)
    return fit_inside([shapely.get_coordinates(largest)], [shape_of(outline)])[0] if largest else None


def _piece(stretch: Stretch, start: float, end: float) -> Any:
    line = stretch.line
    polygon = band(points_of(line.Coords), stretch.angle, _slab(start, end))
    if polygon is None:
        return None
    piece = copy(line)
    piece.Coords, piece.AlternativeImage = CoordsType(points=to_points(polygon)), []
    baseline = fit_baseline(line.Baseline and points_of(line.Baseline), polygon, stretch.angle)
    piece.Baseline = BaselineType(points=to_points(baseline))
    middles = [shape_of(points_of(word.Coords) @ _level(stretch.angle)).envelope.centroid for word in line.Word]
    piece.Word = [copy(word) for word, middle in zip(line.Word, middles) if middle and start <= middle.x < end]
    outlines = fit_inside([points_of(word.Coords) for word in piece.Word], [shape_of(polygon)] * len(piece.Word))
    for word, outline in zip(piece.Word, outlines):
        word.Coords = word.Coords if outline is None else CoordsType(points=to_points(outline))
    return piece


def _level(angle: float) -> np.ndarray:
    return rotation(angle)[:2, :2].T


def _slab(start: float, end: float) -> shapely.Geometry:
    return shapely.box(start, -FARTHEST, end, FARTHEST)
