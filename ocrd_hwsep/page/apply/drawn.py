"""Regions for the boxes that someone drew round what the model missed."""

from collections.abc import Callable
from itertools import count

import numpy as np
import shapely
from ocrd_models.ocrd_page import CoordsType, GraphicRegionType, PageType

from ...layout import Label, Layout, Line, Region, leaves
from ..corrected import correct
from ..finds import direction_of, is_hand
from ..geometry import LEAST_OVERLAP, fit_baseline, fit_inside, shape_of, shapes_of, to_points
from ..labels import new_id
from ..orientation import orientation_of
from ..regions import read_layout, text_regions
from ..tree import all_regions
from ..view import rotation
from ..write.annotate import Options, annotate
from ..write.containment import page_shape
from ..write.region_types import marginalia

LineFinder = Callable[[np.ndarray], list[Line]]  # the lines inside an outline, whatever they are taken for
LOWEST_ROW = 0.4  # of the highest one in a note; what is lower is a dot or a speck


def add_mark(page: PageType, kind: str, box: np.ndarray) -> bool:
    """False if the box lies outside the page."""
    [polygon] = fit_inside([box], [page_shape(page)])
    if polygon is None:
        return False
    taken = {region.id for region in all_regions(page)}
    name = next(name for number in count(1) if (name := new_id("mark", None, number)) not in taken)
    page.GraphicRegion.append(GraphicRegionType(id=name, Coords=CoordsType(points=to_points(polygon))))
    correct(page.GraphicRegion[-1], kind)
    return True


def add_note(page: PageType, kind: str, box: np.ndarray, find_lines: LineFinder) -> bool:
    """Add the lines in the box that the page lacks, so that nothing is read twice. False if it is off the page."""
    [polygon] = fit_inside([box], [page_shape(page)])
    if polygon is None:
        return False
    known = [leaf for leaf in leaves(read_layout(page)) if not (leaf.label and leaf.label.kind == "noise")]
    shapes, shape = shapes_of([leaf.polygon for leaf in known]), shape_of(polygon)
    is_begun = any(is_hand(leaf) and (_lies_in(own, shape) or _lies_in(shape, own)) for leaf, own in zip(known, shapes))
    taken = shapely.union_all(shapes)
    pieces = [line for line in find_lines(polygon) if not _lies_in(shape_of(line.polygon), taken)]
    lines, angle = _rows(pieces, orientation_of(page))
    if len(lines) < 2 and not is_begun:  # the box is a better outline of one line than the model's, which missed it
        lines = [Line(polygon, baseline=fit_baseline(lines[0].baseline if lines else None, polygon, angle))]
    if not lines:
        return True

    for line in lines:
        line.label = Label(kind)
    region = Region(polygon, label=Label(kind), lines=lines, hand=1.0, orientation=angle)
    annotate(page, Layout(page.imageWidth, page.imageHeight, [region]), Options(marks=False))
    regions = read_layout(page).regions
    for written, element in zip(regions, text_regions(page)):
        if element.id == region.id:
            element.type_ = "marginalia" if written in marginalia(regions, orientation_of(page)) else element.type_
            for segment in (element, *element.TextLine):
                correct(segment, kind)
    return region.id is not None


def _lies_in(shape: shapely.Geometry, area: shapely.Geometry) -> bool:
    return (shape & area).area > LEAST_OVERLAP * shape.area


def _rows(pieces: list[Line], page_angle: float) -> tuple[list[Line], float]:
    """The model cuts a row where it sees another class. Join those pieces again, and give the angle of the text."""
    slant = direction_of([piece.baseline for piece in pieces], page_angle)
    turn = rotation(slant)[:2, :2].T
    spans = {piece: np.sort((piece.polygon @ turn)[:, 1])[[0, -1]] for piece in pieces}
    rows: dict[Line, list[Line]] = {}  # by their highest piece
    for piece in sorted(pieces, key=lambda piece: -np.ptp(spans[piece])):
        row = next((first for first in rows if spans[first][0] <= spans[piece].mean() <= spans[first][1]), piece)
        rows.setdefault(row, []).append(piece)
    lowest = LOWEST_ROW * max((np.ptp(spans[first]) for first in rows), default=0)
    kept = sorted((first for first in rows if np.ptp(spans[first]) >= lowest), key=lambda first: spans[first].mean())
    quarters = round((slant - page_angle) / 90)
    return [_joined(rows[first], slant) for first in kept], page_angle + 90 * quarters


def _joined(pieces: list[Line], slant: float) -> Line:
    if len(pieces) == 1:
        return Line(pieces[0].polygon, baseline=pieces[0].baseline)
    hull = shapely.multipoints(np.vstack([piece.polygon for piece in pieces])).convex_hull
    polygon = shapely.get_coordinates(hull).round().astype(int)
    return Line(polygon, baseline=fit_baseline(None, polygon, slant))
