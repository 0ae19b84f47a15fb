"""A whole page to rows of words, by rule and a segmenter. What is given is used as it is, and the rest is found."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import morph, quantile
from ....clean.scan import Scan, writing_only
from ....layout import Region
from ....lines.areas import area_of, given_patches, line_areas, region_areas
from ....lines.order import reading_order
from ....lines.rows import Cut, Frame, Row, Segmenter, in_pixels
from .gutters import coarse_step, separators
from .regions import find_regions
from .upright import Block, by_direction, by_size, cut_block

WIDEST_SPACE = 5  # text heights; a wider gap parts two lines


def cut_by_rule(scan: Scan, segmenter: Segmenter, given: list[Region] | None, look_outside: bool = False) -> Cut:
    """With `look_outside`, the ink outside the given regions gets regions after them."""
    regions = list(given or [])
    rows = segment_page(scan, regions, segmenter)
    rest = writing_only(scan) if given is None else outside(writing_only(scan), given) if look_outside else None
    if rest:
        polygons = [in_pixels((polygon + 0.5) / scan.scale - 0.5) for polygon in find_regions(rest)]
        boxes = np.array([(*polygon.min(axis=0), *polygon.max(axis=0)) for polygon in polygons]).reshape(-1, 4)
        found = [Region(polygons[number]) for number in reading_order(boxes)]
        rows += [replace(row, region=row.region + len(regions)) for row in segment_page(rest, found, segmenter, False)]
        regions += found
    return Cut(regions, rows, scan.scale, scan.text_height)


def segment_page(scan: Scan, regions: list[Region], segmenter: Segmenter, given: bool = True) -> list[Row]:
    """The rows of a page, none of them empty, region by region. `given` regions are trusted more than found ones."""
    rows: list[Row] = []

    def add(block: Block, patches: list[Patch], region: int, line: int | None, given_words: list[int]) -> None:
        if patches:
            frame = Frame((block.to_scan + (0, 0, 0.5 - scan.scale / 2)) / scan.scale, block.text_height)
            rows.append(Row(frame, [block.cutout(patch, scan) for patch in patches], region, line, given_words))

    given_lines = line_areas([line for region in regions for line in region.lines], scan.scale, scan.ink.shape)
    areas = region_areas(regions, scan.scale, scan.ink.shape)
    if not given:
        scan = replace(scan, dividers=walled(scan, areas))
    for number, (region, area) in enumerate(zip(regions, areas)):
        for whole in by_direction(scan, area) if area and not region.lines else []:
            for block, patches in find_lines(whole, segmenter, given):
                add(block, patches, number, None, [])
        for index, line in enumerate(region.lines):
            if area := given_lines.get(line):
                block = cut_block(scan, area)
                words = given_patches(line.words, block.ink, partial(onto_block, block, scan.scale))
                patches = list(words.values()) if line.words else main_words(segmenter(block.ink, block.text_height))
                add(block, patches, number, index, list(words))
    return rows


def onto_block(block: Block, scale: float, points: np.ndarray) -> np.ndarray:
    return block.from_scan(points * scale)


def outside(scan: Scan, regions: Sequence[Region]) -> Scan | None:
    """The scan with only the ink that lies in none of the regions, if there is any."""
    ink = scan.ink.copy()
    outlines = [segment.polygon * scan.scale for region in regions for segment in (region, *region.lines)]
    if covered := area_of(outlines, ink.shape) if outlines else None:
        ink[covered.window] &= ~covered.mask
    # What a region's edge has cut off its own letters is no note.
    marks = Components(scan.ink)
    rows, columns, component = marks.pixels()
    ink &= marks.mask(np.bincount(component, ink[rows, columns], len(marks) + 1) > 0.6 * marks.stats[:, 4])
    return replace(scan, ink=ink) if ink.any() else None


def walled(scan: Scan, areas: list[Patch | None]) -> np.ndarray:
    """The dividers, and the ground between regions: a line across a notch of its region could not lie inside it."""
    outside = np.ones(scan.ink.shape, bool)
    for area in filter(None, areas):
        outside[area.window] &= ~area.mask
    outside = morph(outside, cv2.MORPH_ERODE, 1, scan.text_height)
    return outside if scan.dividers is None else outside | scan.dividers


def find_lines(whole: Block, segmenter: Segmenter, given: bool) -> list[tuple[Block, list[Patch]]]:
    """The lines of ink that runs one way, in reading order, each with the part of the block that it was found in."""
    found: list[tuple[float, float, Block, list[Patch]]] = []
    for number, block in enumerate(by_size(whole)):
        lines, earlier = segmenter(block.ink, block.text_height), np.array([depth for depth, *_ in found] or [np.inf])
        for line, parts in zip(lines, split_at_columns(lines, block, strict=given or number > 0)):
            middle = sum(word.y + len(word.mask) / 2 for word in line) / len(line)
            places = whole.from_scan(block.on_scan(np.array([(part[0].x, middle) for part in parts])))
            # A small prompt shares the row of its large answer.
            depth, nearest = places[0, 1], earlier[np.abs(earlier - places[0, 1]).argmin()]
            depth = nearest if abs(nearest - depth) < 0.6 * whole.text_height else depth
            found += [(depth, left, block, part) for left, part in zip(places[:, 0], parts)]
    return [(block, part) for _, _, block, part in sorted(found, key=lambda one: one[:2])]


def split_at_columns(lines: list[list[Patch]], block: Block, strict: bool) -> list[list[list[Patch]]]:
    """The parts of each line, when it is cut at gutters, vertical rules and very wide gaps."""
    if all(len(line) == 1 for line in lines):
        return [[line] for line in lines]
    space = WIDEST_SPACE * block.text_height
    walls = separators(block.ink, block.dividers, block.text_height, strict)
    step = coarse_step(block.text_height)
    split: list[list[list[Patch]]] = [[] for _ in lines]
    for line, parts in zip(lines, split):
        end = None
        for word in line:
            row = (word.y + len(word.mask) // 2) // step
            wide = end is None or word.x - end > space
            # A word may reach a little over its wall.
            if wide or walls[row, max(0, (end or 0) // step - 2) : word.x // step + 3].any():
                parts.append([])
            parts[-1].append(word)
            end = max(end or 0, word.x + word.mask.shape[1])
    return split


def main_words(lines: list[list[Patch]]) -> list[Patch]:
    """The words inside a given line, without the scraps of its neighbours that its polygon takes in."""
    words = [word for line in lines for word in line]
    if not words:
        return []
    main = max(lines, key=lambda line: sum(np.count_nonzero(word.mask) for word in line))
    scrap = 0.3 * quantile(np.array([np.count_nonzero(word.mask) for word in main]), 0.5)
    kept = [word for word in words if word in main or np.count_nonzero(word.mask) > scrap]
    return sorted(kept, key=lambda word: word.x)
