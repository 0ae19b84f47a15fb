"""Cutting a mixed region into regions of one kind."""

from collections import Counter

import numpy as np
import shapely

from ...layout import Label, Line, Region
from ..geometry import fit_inside, shapes_of


def cut_region(region: Region, room: shapely.Geometry) -> list[Region]:
    """One region for each run of lines that share a route, so the lines keep their order. The first keeps the id."""
    runs: list[list[Line]] = [[]]
    current = None
    for line in region.lines:
        route = line.label.route if line.label and line.label.kind != "noise" else current
        if current and route != current:
            runs.append([])
        runs[-1].append(line)
        current = route
    if len(runs) < 2:
        return [region]
    polygons = fit_inside([_outline(run) for run in runs], [room] * len(runs))
    parts = [_part(run, region.polygon if polygon is None else polygon) for run, polygon in zip(runs, polygons)]
    for part in parts:
        part.orientation = region.orientation
    parts[0].id = region.id
    return parts


def _outline(lines: list[Line]) -> np.ndarray:
    """Close around the lines, because a convex hull could take in the other kind."""
    shapes = shapes_of([line.polygon for line in lines])
    reach = max(np.ptp(line.polygon, axis=0).min() for line in lines) + 2
    closed = shapely.union_all(shapely.buffer(shapes, reach, join_style="mitre")).buffer(-reach, join_style="mitre")
    shape = shapely.union_all([closed, *shapes]).buffer(2, join_style="mitre")
    return shapely.get_coordinates(shape.exterior if isinstance(shape, shapely.Polygon) else shape.convex_hull)


def _part(lines: list[Line], polygon: np.ndarray) -> Region:
    votes = [(line.label, max(line.ink, 1)) for line in lines if line.label and line.label.kind != "noise"]
    ink: Counter[str] = Counter()
    for vote, weight in votes:
        ink[vote.kind] += weight
    label = Label(ink.most_common(1)[0][0], sum(vote.confidence * weight for vote, weight in votes) / ink.total())
    return Region(polygon, None, label, ink.total(), lines, hand=float(label.route == "hand"))
