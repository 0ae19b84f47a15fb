"""The regions that we find, with their rows: on a bare image, or outside the regions that were given."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ..arrays.components import Components
from ..arrays.raster import morph
from ..clean.scan import Scan
from ..layout import Region
from ..pagemap.graph import HAND
from . import Segmenter
from .areas import area_of
from .page import Row, segment_page
from .passages import SLANTED, find_passages
from .regions import find_regions, on_image


def segment_bare(scan: Scan, segmenter: Segmenter) -> tuple[list[Region], list[Row]]:
    passages = find_passages(scan)
    regions = [Region(on_image(polygon, scan.scale)) for polygon in find_regions(scan, passages)]
    rows = segment_page(scan, regions, segmenter, False, passages)
    return (regions + turned_regions(rows, len(regions), scan.scale) if scan.map else regions), rows


def turned_regions(rows: list[Row], first: int, scale: float) -> list[Region]:
    """Move the rows that are not level into new regions, numbered from `first`: PAGE gives no line a direction."""
    groups: dict[tuple[int, int], list[Row]] = {}
    for row in rows:
        if abs(row.block.angle) > SLANTED:
            groups.setdefault((row.region, round(row.block.angle)), []).append(row)
    regions = []
    for number, group in enumerate(groups.values(), first):
        corners = np.vstack([row.block.on_scan(corners_of(row)) for row in group])
        hull = shapely.multipoints(corners).convex_hull.buffer(0.6 * group[0].block.text_height + 2, 1)
        polygon = on_image(shapely.get_coordinates(hull)[:-1], scale)
        regions.append(Region(polygon, orientation=-round(group[0].block.angle, 1)))
        for row in group:
            row.region = number
    return regions


def corners_of(row: Row) -> np.ndarray:
    low, size = np.array([(w.x, w.y) for w in row.words]), np.array([w.mask.shape[::-1] for w in row.words])
    return (low + size * np.array([(0, 0), (0, 1), (1, 0), (1, 1)])[:, None]).reshape(-1, 2)


def outside(scan: Scan, regions: Sequence[Region]) -> Scan | None:
    """The scan with only the ink that lies in none of the regions and could be handwriting, if there is any."""
    if scan.map:
        unit = scan.text_height * scan.cells
        if not (by_hand := morph(scan.map.kinds[HAND] > 0.4, cv2.MORPH_OPEN, 3, 1)).any():
            return None
    ink = scan.ink.copy()
    outlines = [segment.polygon * scan.scale for region in regions for segment in (region, *region.lines)]
    if covered := area_of(outlines, ink.shape) if outlines else None:
        ink[covered.window] &= ~covered.mask
    if scan.map:
        ink &= scan.on_pixels(morph(by_hand, cv2.MORPH_DILATE, 3 * unit, 2 * unit))
    # What a region's edge has cut off its own letters is no note.
    marks = Components(scan.ink)
    rows, columns, component = marks.pixels()
    ink &= marks.mask(np.bincount(component, ink[rows, columns], len(marks) + 1) > 0.6 * marks.stats[:, 4])
    return replace(scan, ink=ink) if ink.any() else None
