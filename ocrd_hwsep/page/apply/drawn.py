"""Regions for the boxes that someone drew round what the model missed."""

from collections.abc import Callable, Collection
from itertools import count

import numpy as np
import shapely
from ocrd_models.ocrd_page import CoordsType, GraphicRegionType, PageType, TextLineType, TextRegionType

from ...layout import Label, Layout, Line, Region
from .. import order
from ..corrected import correct, vote_again
from ..finds import direction_of
from ..geometry import FARTHEST, LEAST_OVERLAP, fit_baseline, fit_inside, points_of, shape_of, shapes_of, to_points
from ..labels import is_ours, label_of, new_id
from ..marks import kind_of
from ..orientation import orientation_of
from ..regions import read_layout, text_regions
from ..text import drop_relations, text_of
from ..tree import all_regions, graphic_regions, subregions
from ..view import rotation
from ..write.annotate import Options, annotate
from ..write.containment import page_shape
from ..write.region_types import marginalia
from .cut import band, cut_out, stretches_in

LineFinder = Callable[[np.ndarray], list[Line]]  # the lines inside an outline, whatever they are taken for
FULL_ROW = 0.25  # of the box's length. Where no row is so long, the model has seen only scraps
LOWEST_ROW = 0.6  # of a full row's height; a short one that is lower is a dot or a speck
SHORTEST_CUT = 0.75  # in heights of a line; a box that reaches less far into it only grazes it


def add_mark(page: PageType, kind: str, box: np.ndarray) -> bool:
    """A mark of that kind that is there already is not added twice. False if the box lies outside the page."""
    [polygon] = fit_inside([box], [page_shape(page)])
    if polygon is None:
        return False
    shape = shape_of(polygon)
    for known in graphic_regions(page):
        if kind_of(known) == kind and _is_same(shape_of(points_of(known.Coords)), shape):
            known.Coords = CoordsType(points=to_points(polygon)) if is_ours(known) else known.Coords
            correct(known, kind)
            return True
    taken = {region.id for region in all_regions(page)}
    name = next(name for number in count(1) if (name := new_id("mark", None, number)) not in taken)
    page.GraphicRegion.append(GraphicRegionType(id=name, Coords=CoordsType(points=to_points(polygon))))
    correct(page.GraphicRegion[-1], kind)
    return True


def add_note(page: PageType, kind: str, box: np.ndarray, find_lines: LineFinder, spared: Collection[str] = ()) -> bool:
    """All of the box becomes lines of that kind, but for the `spared` ones. False if it is off the page."""
    [polygon] = fit_inside([box], [page_shape(page)])
    if polygon is None:
        return False
    kept = [shape_of(points_of(each.Coords)) for each in _clear(page, polygon, kind, spared)]
    others = [line for region in text_regions(page) for line in region.TextLine if not _is(line, "hand", "noise")]
    taken = shapely.union_all(shapes_of([points_of(line.Coords) for line in others]))
    pieces = [line for line in find_lines(polygon) if not _lies_in(shape_of(line.polygon), taken)]
    rows, angle = _rows(polygon, pieces, orientation_of(page))
    lines = [row for row in rows if not any(_is_same(own, shape_of(row.polygon)) for own in kept)]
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


def _is_same(first: shapely.Geometry, second: shapely.Geometry) -> bool:
    return _lies_in(first, second) or _lies_in(second, first)


def _is(segment: TextLineType | TextRegionType, *routes: str) -> bool:
    label = label_of(segment)
    return label is not None and label.route in routes


def _clear(page: PageType, box: np.ndarray, kind: str, spared: Collection[str]) -> list[TextLineType | TextRegionType]:
    """Make room, so that no ink is read twice. Returns what joins the note instead: it was given, or has text."""
    area = shape_of(box)
    lineless = [region for region in text_regions(page) if not region.TextLine and _is(region, "hand")]
    kept = [region for region in lineless if _lies_in(area, shape_of(points_of(region.Coords)))]
    for stretch in stretches_in(page, box):
        is_grazed = not stretch.is_whole and stretch.length < SHORTEST_CUT
        if is_grazed or (stretch.is_whole and stretch.line.id in spared):
            continue
        line = stretch.line if _is(stretch.line, "hand") else cut_out(page, stretch)
        if is_ours(line) and not text_of(line) and (stretch.is_whole or line is not stretch.line):
            _remove(page, stretch.region, line)
        else:
            correct(line, kind)
            kept.append(line)
        vote_again(stretch.region)
    return kept


def _remove(page: PageType, region: TextRegionType, line: TextLineType) -> None:
    region.TextLine = [each for each in region.TextLine if each is not line]
    drop_relations(page, {line.id, *(word.id for word in line.Word)})
    if region.TextLine:
        return
    if not is_ours(region) or subregions(region):
        correct(region, "noise")  # its writing is now in the note
        return
    for parent in (page, *all_regions(page)):
        parent.TextRegion = [each for each in parent.TextRegion if each is not region]
    order.leave(page, region.id)
    drop_relations(page, {region.id})


def _rows(box: np.ndarray, pieces: list[Line], page_angle: float) -> tuple[list[Line], float]:
    """The box, divided between the rows that the pieces lie in, and the angle of its text."""
    slant = direction_of([piece.baseline for piece in pieces], page_angle)
    turn = rotation(slant)[:2, :2].T
    spans = _row_spans([piece.polygon @ turn for piece in pieces], np.ptp((box @ turn)[:, 0]))
    if not spans:
        return [Line(box, baseline=fit_baseline(None, box, page_angle))], page_angle
    edges = [-FARTHEST, *((above[1] + below[0]) / 2 for above, below in zip(spans, spans[1:])), FARTHEST]
    left, right = np.sort((box @ turn)[:, 0])[[0, -1]]
    rows = []
    for (top, bottom), start, end in zip(spans, edges, edges[1:]):
        if (polygon := band(box, slant, shapely.box(-FARTHEST, start, FARTHEST, end))) is not None:
            foot = top + 0.75 * (bottom - top)
            baseline = (np.array([(left, foot), (right, foot)]) @ turn.T).round()
            rows.append(Line(polygon, baseline=fit_baseline(baseline, polygon)))
    return rows, page_angle + 90 * round((slant - page_angle) / 90)


def _row_spans(pieces: list[np.ndarray], length: float) -> list[tuple[float, float]]:
    """The top and the bottom of each row of level pieces. The model cuts a row where it sees another class."""
    widths: dict[tuple[float, float], float] = {}  # by the span of the row's highest piece
    for piece in sorted(pieces, key=lambda piece: -np.ptp(piece[:, 1])):
        top, bottom = piece[:, 1].min(), piece[:, 1].max()
        span = next((span for span in widths if span[0] <= (top + bottom) / 2 <= span[1]), (top, bottom))
        widths[span] = widths.get(span, 0) + np.ptp(piece[:, 0])
    full = [bottom - top for (top, bottom), width in widths.items() if width >= FULL_ROW * length]
    return sorted(span for span in widths if full and span[1] - span[0] >= LOWEST_ROW * min(full))
