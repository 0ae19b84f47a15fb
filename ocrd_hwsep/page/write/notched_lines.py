"""A found line that crosses a notch of its region becomes one line for each side: a polygon is in one piece."""

from dataclasses import replace

import numpy as np
import shapely

from ...layout import Line
from ..geometry import shape_of, shapes_of

RIM = 0.1  # of a line's thickness: its outline keeps so far off the ink


def in_pieces(lines: list[Line], room: shapely.Geometry, backwards: bool) -> list[Line]:
    """The lines of a region, with each found one that its `room` parts replaced by the parts, in reading order."""
    if room.convex_hull.area - room.area < 1:
        return lines
    found = [line for line in lines if line.id is None]
    shapes = shapes_of([line.polygon for line in found])
    shapely.prepare(room)
    pieces = {}
    for index in np.flatnonzero(~shapely.covers(room, shapes)):
        inside = shapes[index] & room
        if shapely.get_num_geometries(inside) > 1:
            pieces[found[index]] = _parted(found[index], shapes[index], inside, backwards)
    return [piece for line in lines for piece in pieces.get(line) or [line]]


def _parted(line: Line, shape: shapely.Geometry, inside: shapely.Geometry, backwards: bool) -> list[Line]:
    """The parts that can hold ink, if there are several."""
    rim = RIM * 2 * shape.area / shape.length
    core, cores = shape.buffer(-rim), [shape_of(word.polygon).buffer(-rim) for word in line.words]
    parts = [part for part in shapely.get_parts(inside) if part.area and part.intersects(core)]
    if len(parts) < 2:
        return []
    along = (1, 0) if line.baseline is None else line.baseline[-1] - line.baseline[0]
    parts.sort(key=lambda part: np.dot(part.centroid.coords[0], along), reverse=backwards)
    return [
        replace(
            line,
            polygon=shapely.get_coordinates(part.exterior),
            ink=round(line.ink * part.area / inside.area),
            words=[replace(word) for word, own in zip(line.words, cores) if part.intersects(own)],
        )
        for part in parts
    ]
