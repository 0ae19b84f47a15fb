"""Segmenting a whole page: what is given is used as it is, and the rest is found."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ..clean.scan import Scan
from ..layout import Line, Region, Word
from ..raster import pixels_of
from ..words import Cutout, Patch, WordTable
from . import Segmenter
from .blocks import Block, cut_block
from .regions import coarse_step, separators
from .voronoi import patch_of

WIDEST_SPACE = 5  # text heights; a wider gap parts two lines


@dataclass(eq=False)
class Row:
    """The words of one line, before they have labels. `region` and `line` index what was given."""

    block: Block
    words: list[Cutout]
    region: int
    line: int | None = None
    given_words: list[int] = field(default_factory=list)  # for each of `words`, if the line had its own


def segment_page(scan: Scan, regions: list[Region], segmenter: Segmenter) -> list[Row]:
    """The rows of a page, none of them empty, region by region."""
    rows: list[Row] = []

    def add(block: Block, patches: list[Patch], region: int, line: int | None, given_words: list[int]) -> None:
        if patches:
            words = [block.cutout(patch, scan, len(rows)) for patch in patches]
            rows.append(Row(block, words, region, line, given_words))

    for number, (region, area) in enumerate(zip(regions, own_areas(scan, regions))):
        if not region.lines and area:
            block = cut_block(scan, area)
            for patches in split_at_columns(segmenter(block.ink, block.text_height), block):
                add(block, patches, number, None, [])
        for index, line in enumerate(region.lines):
            if area := line_area(line, scan):
                block = cut_block(scan, area)
                given = given_patches(line.words, block, scan.scale)
                patches = list(given.values()) if line.words else main_words(segmenter(block.ink, block.text_height))
                add(block, patches, number, index, list(given))
    return rows


def area_of(polygons: list[np.ndarray], shape: tuple[int, ...]) -> Patch | None:
    """The pixels inside the polygons, or None if they lie off the image."""
    polygons = [polygon.clip(-(2**20), 2**20).round().astype(np.int32) for polygon in polygons]
    points = np.vstack(polygons)
    low, high = points.min(axis=0).clip(0), np.minimum(points.max(axis=0) + 1, shape[1::-1])
    if (high <= low).any():
        return None
    mask = np.zeros((high - low)[::-1], np.uint8)
    for polygon in polygons:
        cv2.fillPoly(mask, [(polygon - low).astype(np.int32)], 1)
    return Patch(int(low[0]), int(low[1]), mask.view(bool))


def line_area(line: Line, scan: Scan) -> Patch | None:
    return area_of([segment.polygon * scan.scale for segment in (line, *line.words)], scan.ink.shape)


def own_areas(scan: Scan, regions: list[Region]) -> list[Patch | None]:
    """Each region's pixels. Where regions overlap or nest, the smaller has them, so that nothing is read twice."""
    areas = [area_of([region.polygon * scan.scale], scan.ink.shape) for region in regions]
    taken = np.zeros(scan.ink.shape, bool)
    for area in sorted(filter(None, areas), key=lambda area: np.count_nonzero(area.mask)):
        window = taken[area.y : area.y + area.mask.shape[0], area.x : area.x + area.mask.shape[1]]
        area.mask &= ~window
        window |= area.mask
    return areas


def split_at_columns(lines: list[list[Patch]], block: Block) -> list[list[Patch]]:
    """Cut lines at gutters, vertical rules and very wide gaps."""
    if all(len(line) == 1 for line in lines):
        return lines
    space = WIDEST_SPACE * block.text_height
    walls, step = separators(block.ink, block.dividers, block.text_height), coarse_step(block.text_height)
    parts: list[list[Patch]] = []
    for line in lines:
        end = None
        for word in line:
            row = (word.y + len(word.mask) // 2) // step
            wide = end is None or word.x - end > space
            if wide or walls[row, (end or 0) // step : word.x // step + 1].any():
                parts.append([])
            parts[-1].append(word)
            end = max(end or 0, word.x + word.mask.shape[1])
    return parts


def main_words(lines: list[list[Patch]]) -> list[Patch]:
    """The words inside a given line, without the scraps of its neighbours that its polygon takes in."""
    words = [word for line in lines for word in line]
    if not words:
        return []
    main = max(lines, key=lambda line: sum(np.count_nonzero(word.mask) for word in line))
    scrap = 0.3 * np.median([np.count_nonzero(word.mask) for word in main])
    kept = [word for word in words if word in main or np.count_nonzero(word.mask) > scrap]
    return sorted(kept, key=lambda word: word.x)


def given_patches(words: list[Word], block: Block, scale: float) -> dict[int, Patch]:
    """The ink of each given word that has any, by the word's index, from left to right."""
    patches = {}
    for index, word in enumerate(words):
        polygon = (word.polygon * scale - block.to_scan[:, 2]) @ block.to_scan[:, :2]
        if area := area_of([polygon], block.ink.shape):
            ink = block.ink[area.y : area.y + area.mask.shape[0], area.x : area.x + area.mask.shape[1]]
            rows, columns = pixels_of(ink & area.mask)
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
