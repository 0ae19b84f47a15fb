"""Tracks and given segments: a line stays inside its region, and a given line is its own track."""

from collections.abc import Iterable, Iterator, Sequence

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import pixels_of, quantile
from ..net.field import Field, places_at
from .trace import LEVEL, LEVELS
from .track import Track, middle_of

OUTSIDE = -1


def region_map(field: Field, areas: Sequence[Patch | None], lines: Iterable[Patch]) -> np.ndarray:
    """For each half cell the number of its region, or `OUTSIDE`. Where a given line reaches out, it is neither."""
    regions = np.full(field.core.shape, OUTSIDE, np.int32)
    for line in lines:
        regions[line.window][line.mask] = len(areas)
    for number, area in enumerate(areas):
        if area:
            regions[area.window][area.mask] = number
    return regions


def by_region(track: Track, field: Field, regions: np.ndarray) -> Iterator[tuple[int, Track]]:
    """The track's parts, each with its region. A stub that an outline has cut off stays with its line."""
    stops = np.arange(0, track.length, 0.5 / field.scale)
    along = (track.middle - track.middle[0]) @ track.direction
    points = np.column_stack([np.interp(stops, along, axis) for axis in track.middle.T])
    region = regions.take(places_at(points, 2 * field.scale, regions.shape))
    starts = np.flatnonzero(np.diff(region, prepend=OUTSIDE - 1))
    lengths = np.diff(stops[starts], append=track.length)
    real = lengths > track.height * np.where(region[starts] == OUTSIDE, 2, 1)
    starts = starts[real] if real.any() else starts[[np.argmax(lengths + track.length * (region[starts] != OUTSIDE))]]
    starts = starts[np.diff(region[starts], prepend=OUTSIDE - 1) != 0]
    edges = [0, *stops[starts[1:]], track.length]
    for start, first, last in zip(starts, edges, edges[1:]):
        yield int(region[start]), track.longer(-first, last - track.length) if len(starts) > 1 else track


def track_in(area: Patch, field: Field) -> tuple[Track, float]:
    """The track that fills an area of half cells, and the height of the letters in it."""
    rows, columns = pixels_of(area.mask)
    points = np.column_stack([columns + area.x, rows + area.y])
    _, (width, tall), degrees = cv2.minAreaRect(np.float32(points[:: len(points) // 2000 + 1]))
    angle = np.radians((degrees - 90 * (width < tall) + 60) % 180 - 60)
    long = max(width, tall) > 2.5 * min(width, tall)
    direction = np.array([np.cos(angle), np.sin(angle)]) if long else LEVEL
    middle, offsets = middle_of(points, direction, 3 * min(width, tall) + 2)
    track = Track(middle, reach := np.abs(offsets).max() + 0.5, reach).scaled(0.5 / field.scale)
    cored = points[field.core[points[:, 1], points[:, 0]] > LEVELS[0]]
    heights = field.heights(places_at(cored, 0.5, field.writing.shape))
    return track, min(quantile(heights, 0.5), track.height) if len(heights) else 0.7 * track.height
