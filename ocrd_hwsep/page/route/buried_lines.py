"""Lines for the print that lies under handwritten lines, which no recogniser would read otherwise."""

from collections.abc import Sequence
from itertools import count

import numpy as np
import shapely
from ocrd_models.ocrd_page import BaselineType, CoordsType, PageType, TextLineType

from ..geometry import LEAST_OVERLAP, fit_baseline, overlap, points_of, shape_of, to_points
from ..labels import is_ours, new_id
from ..regions import text_regions, text_segments
from ..text import drop_relations, rebuild_regions, text_of
from .merge_by_geometry import add_line, angle_of, shape
from .split import route_of

BURIED = "buried"  # with which their ids begin
REPLACED = 0.7  # of a line's area, that they must cover to stand in for it


def add_buried_print(page: PageType, classified: PageType, outlines: Sequence[np.ndarray]) -> None:
    """Give the print's page these rows. They replace the scraps that we found of them, and leave out other lines."""
    if not outlines:
        return
    lined = [(shape(region), region) for region in text_regions(classified) if region.TextLine]
    taken = {segment.id for segment in text_segments(classified)}
    names = (name for number in count(1) if (name := new_id("line", BURIED, number)) not in taken)
    rows = [row for row in map(shape_of, outlines) if any(overlap(area, row) >= LEAST_OVERLAP for area, _ in lined)]
    drop_scraps(page, classified, rows)
    kept = [shape(line) for region in text_regions(page) for line in region.TextLine]
    for part in (part for row in rows for part in parts_beside(row, kept)):
        outline = CoordsType(points=to_points(shapely.get_coordinates(part.exterior.simplify(0.5))[:-1]))
        line = TextLineType(id=next(names), production="printed", Coords=outline)
        host = add_line(page, line, max(lined, key=lambda each: overlap(each[0], part))[1], "print")
        line.Baseline = BaselineType(points=to_points(fit_baseline(None, points_of(line.Coords), angle_of(host, page))))
        if any(map(text_of, host.TextLine)):
            rebuild_regions(page, {host.id})


def is_buried(line: TextLineType) -> bool:
    return is_ours(line) and line.id.startswith(BURIED)


def drop_scraps(page: PageType, classified: PageType, rows: Sequence[shapely.Geometry]) -> None:
    """Take from the page those of our own printed lines that lie in the rows, unless they have a text."""
    if not rows:
        return
    leading = max(map(height_of, rows)) / 2  # a scrap may hold two rows, and the paper between them
    covered = shapely.union_all(rows).buffer(leading).buffer(-leading)
    scraps = {
        line.id
        for region in text_regions(classified)
        for line in region.TextLine
        if is_ours(line) and route_of(line) == "print" and not any(map(text_of, (line, *line.Word)))
        if (shape(line) & covered).area >= REPLACED * shape(line).area
    }
    before = {segment.id for segment in text_segments(page)}
    for region in text_regions(page):
        region.TextLine = [line for line in region.TextLine if line.id not in scraps]
    drop_relations(page, before - {segment.id for segment in text_segments(page)})


def height_of(row: shapely.Geometry) -> float:
    return 2 * row.area / row.length


def parts_beside(row: shapely.Geometry, lines: Sequence[shapely.Geometry]) -> list[shapely.Polygon]:
    """What is left of the row beside the lines that run in it. Those of the next rows only graze it."""
    radius = height_of(row) / 4
    inside = [line for line in lines if not (line & row).buffer(-radius).is_empty]
    rest = (row - shapely.union_all(inside)).buffer(-radius).buffer(radius, join_style="mitre")
    return [part for part in shapely.get_parts(rest) if part.area > height_of(row) ** 2]
