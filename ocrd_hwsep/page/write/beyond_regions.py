"""Handwriting that lies in none of a page's text regions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...layout import Label, Region, leaves_of
from ..corrected import vote, weigh
from ..geometry import LEAST_OVERLAP, points_of, shape_of, shapes_of
from ..labels import is_ours
from ..marks import holds_handwriting
from ..tree import all_regions
from ..view import rotation


def annotations(page: PageType, given: list[Region]) -> list[Region]:
    """A region for each given GraphicRegion whose handwriting no text region holds. It has that one's id."""
    graphics = [region for region in all_regions(page) if holds_handwriting(region) and not is_ours(region)]
    if not graphics:
        return []
    covered = _union([region.polygon for region in given])
    written = _union([leaf.polygon for region in given for leaf in leaves_of(region)])
    regions = []
    for graphic in graphics:
        shape = shape_of(points_of(graphic.Coords))
        parts = shapely.get_parts(shape - written)  # or it would take ink from its neighbours
        if (shape & covered).area < LEAST_OVERLAP * shape.area and len(parts):
            outline = shapely.get_coordinates(max(parts, key=shapely.area).exterior)[:-1]
            regions.append(Region(outline.round().astype(int), graphic.id))
            covered |= shape
    return regions


def as_handwriting(region: Region) -> Region:
    """A new region with the handwriting of an annotation. If the model saw none, the annotation's type is believed."""
    lines = [line for line in region.lines if line.label and line.label.route == "hand"]
    if not lines:
        lines = [line for line in region.lines if not line.label or line.label.kind != "noise"]
        for segment in (segment for line in lines for segment in (line, *line.words)):
            segment.label = Label("handwritten")
    region = replace(region, id=None, lines=lines, label=vote(lines))
    weigh(region)
    return region


def outside(found: list[Region], given: list[Region]) -> list[Region]:
    """The found regions, without the lines that lie in a given one."""
    if not found:
        return []
    covered = _union([region.polygon for region in given])
    for region in found:
        shapes = shapes_of([line.polygon for line in region.lines])
        free = shapely.area(shapely.intersection(shapes, covered)) < LEAST_OVERLAP * shapely.area(shapes)
        region.lines = [line for line, is_free in zip(region.lines, free) if is_free]
    return [region for region in found if region.lines]


def predecessor(polygon: np.ndarray, others: Sequence[np.ndarray], orientation: float) -> int | None:
    """Which of the other regions a note is read after: the nearest that begins above its middle."""
    down = rotation(orientation)[1, :2]
    middle = ((polygon @ down).min() + (polygon @ down).max()) / 2
    earlier = [index for index, other in enumerate(others) if (other @ down).min() < middle]
    shape = shapely.MultiPoint(polygon).convex_hull
    return min(earlier, key=lambda index: shape.distance(shapely.MultiPoint(others[index]).convex_hull), default=None)


def _union(outlines: list[np.ndarray]) -> shapely.Geometry:
    return shapely.union_all(shapes_of(outlines))
