"""Segmenting a whole page: what is given is used as it is, and the rest is found."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import morph, pixels_of, quantile
from ..clean.scan import Scan
from ..layout import Region, Word
from . import Segmenter
from .areas import area_of, line_areas, region_areas
from .gutters import coarse_step, separators
from .passages import Passage
from .upright import STEEP, Block, by_direction, by_size, cut_block, set_apart
from .voronoi import patch_of
from .words import Cutout, WordTable

WIDEST_SPACE = 5  # text heights; a wider gap parts two lines


@dataclass(eq=False)
class Row:
    """The words of one line, before they have labels. `region` and `line` index what was given."""

    block: Block
    words: list[Cutout]
    region: int
    line: int | None = None
    given_words: list[int] = field(default_factory=list)  # for each of `words`, if the line had its own


def segment_page(
    scan: Scan, regions: list[Region], segmenter: Segmenter, given: bool = True, passages: Sequence[Passage] = ()
) -> list[Row]:
    """The rows of a page, none of them empty, region by region. `given` regions are trusted more than found ones."""
    rows: list[Row] = []

    def add(block: Block, patches: list[Patch], region: int, line: int | None, given_words: list[int]) -> None:
        if patches:
            words = [block.cutout(patch, scan, len(rows)) for patch in patches]
            rows.append(Row(block, words, region, line, given_words))

    given_lines = line_areas(scan, [line for region in regions for line in region.lines])
    areas = region_areas(scan, regions)
    if not given:
        scan = replace(scan, dividers=walled(scan, areas))
    for number, (region, area) in enumerate(zip(regions, areas)):
        if not region.lines and area:
            for block, patches in region_lines(scan, area, passages, segmenter, given):
                add(block, patches, number, None, [])
        for index, line in enumerate(region.lines):
            if area := given_lines.get(line):
                block = cut_block(scan, area)
                words = given_patches(line.words, block, scan.scale)
                patches = list(words.values()) if line.words else main_words(segmenter(block.ink, block.text_height))
                add(block, patches, number, index, list(words))
    return rows


def numbered(rows: list[Row], first_row: int, first_region: int) -> list[Row]:
    """The rows, renumbered in place to follow others."""
    for row in rows:
        row.region += first_region
        for word in row.words:
            word.line += first_row
    return rows


def region_lines(
    scan: Scan, area: Patch, passages: Sequence[Passage], segmenter: Segmenter, given: bool
) -> list[tuple[Block, list[Patch]]]:
    """The lines of a region in reading order, each with the part of the region that it was found in."""
    shared = [(part, passage) for passage in passages if (part := common(area, passage))]
    rest = set_apart(area, [Patch(part.x - area.x, part.y - area.y, part.mask) for part, _ in shared])[0]
    inked = not shared or (scan.ink[rest.window] & rest.mask).any()
    lines = (
        [line for whole in by_direction(scan, rest) for line in find_lines(whole, segmenter, given)] if inked else []
    )
    boxes = [box_of(*line) for line in lines] if shared else []
    for part, passage in shared:
        for line in find_lines(cut_block(scan, part, passage), segmenter, given, one_size=True):
            box = box_of(*line)
            place = place_among(boxes, box) if abs(passage.angle) < STEEP else len(lines)
            lines.insert(place, line)
            boxes.insert(place, box)
    return lines


def common(one: Patch, other: Patch) -> Patch | None:
    left, top = max(one.x, other.x), max(one.y, other.y)
    right, bottom = (min(each.window[axis].stop for each in (one, other)) for axis in (1, 0))
    if right <= left or bottom <= top:
        return None
    first, second = (each.mask[top - each.y : bottom - each.y, left - each.x : right - each.x] for each in (one, other))
    return Patch(left, top, both) if (both := first & second).any() else None


def box_of(block: Block, line: list[Patch]) -> np.ndarray:
    """A line's left end on the scan, and the usual top and bottom of its words."""
    top, bottom = median(word.y for word in line), median(word.y + len(word.mask) for word in line)
    return block.on_scan(np.array([(line[0].x, top), (line[0].x, bottom)])).ravel()[[0, 1, 3]]


def place_among(others: list[np.ndarray], box: np.ndarray) -> int:
    """Before the first line that lies lower, or in the same row and further right."""
    for number, (left, top, bottom) in enumerate(others):
        same_row = min(bottom, box[2]) - max(top, box[1]) > 0.4 * min(bottom - top, box[2] - box[1])
        if left > box[0] if same_row else top + bottom > box[1] + box[2]:
            return number
    return len(others)


def walled(scan: Scan, areas: list[Patch | None]) -> np.ndarray:
    """The dividers, and the ground between regions: a line across a notch of its region could not lie inside it."""
    outside = np.ones(scan.ink.shape, bool)
    for area in filter(None, areas):
        outside[area.window] &= ~area.mask
    outside = morph(outside, cv2.MORPH_ERODE, 1, scan.text_height)
    return outside if scan.dividers is None else outside | scan.dividers


def find_lines(
    whole: Block, segmenter: Segmenter, given: bool, one_size: bool = False
) -> list[tuple[Block, list[Patch]]]:
    """Likewise, of ink that runs one way."""
    found: list[tuple[float, float, Block, list[Patch]]] = []
    for number, block in enumerate([whole] if one_size else by_size(whole)):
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


def given_patches(words: list[Word], block: Block, scale: float) -> dict[int, Patch]:
    """The ink of each given word that has any, by the word's index, from left to right."""
    patches = {}
    for index, word in enumerate(words):
        polygon = block.from_scan(word.polygon * scale)
        if area := area_of([polygon], block.ink.shape):
            rows, columns = pixels_of(block.ink[area.window] & area.mask)
            if len(rows):
                patches[index] = patch_of(rows + area.y, columns + area.x)
    return dict(sorted(patches.items(), key=lambda item: item[1].x))


def word_table(rows: list[Row], scan: Scan) -> WordTable:
    boxes = [np.zeros((0, 4))]
    for row in rows:
        low = np.array([(word.x, word.y) for word in row.words])
        size = np.array([word.mask.shape[::-1] for word in row.words])
        corners = row.block.on_scan(low + size * np.array([(0, 0), (0, 1), (1, 0), (1, 1)])[:, None])
        boxes.append(np.hstack([corners.min(axis=0), corners.max(axis=0)]))
    region = np.array([row.region for row in rows for _ in row.words], int)
    words = [word for row in rows for word in row.words]
    return WordTable.of(words, np.vstack(boxes), region, scan.scale, scan.text_height)
