"""Regions for a bare image: blocks of text, kept apart by gutters and rules, in reading order."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import morph, pool
from ..clean.scan import Scan
from .gutters import SURE, coarse_step, separators
from .passages import Passage
from .sizes import LARGE

FIGURES = 3.5  # text heights: the width of a page number


def find_regions(scan: Scan, passages: Sequence[Passage] = ()) -> list[np.ndarray]:
    """Polygons in the scan's pixels. A passage lies whole in one of them."""
    step = coarse_step(scan.text_height)
    unit = scan.text_height / step
    text, columns = pool(scan.ink, step), scan.ink.copy()
    for passage in passages:
        if passage.height > LARGE * scan.text_height:  # the gaps between its letters would pass for gutters
            columns[passage.window] &= ~passage.mask
        own = pool(np.pad(passage.mask, ((passage.y % step, 0), (passage.x % step, 0))), step)
        reach = passage.height / step * np.array((3.5, 0.7) if abs(passage.angle) < 20 else (3, 3))
        text[passage.y // step :, passage.x // step :][: len(own), : own.shape[1]] |= morph(
            own, cv2.MORPH_CLOSE, *reach
        )
    ties = number_ties(text, unit) if scan.map else False
    walls = morph(separators(columns, scan.dividers, scan.text_height), cv2.MORPH_DILATE, 1, 3)
    text |= ties
    walls &= ~text
    blocks = morph(morph(text, cv2.MORPH_DILATE, 4 * unit, unit), cv2.MORPH_CLOSE, 1, 0.7 * unit) & ~walls
    if scan.map:
        part_columns(blocks, walls, text, unit)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(blocks.view(np.uint8), connectivity=4)
    worthwhile = np.bincount(labels[text], minlength=count) >= 0.5 * unit**2
    worthwhile[0] = False
    polygons = []
    for label, (x, y, width, tall) in zip(np.flatnonzero(worthwhile), stats[worthwhile, :4]):
        inside = labels[y : y + tall, x : x + width] == label
        inside &= morph(inside & text[y : y + tall, x : x + width], cv2.MORPH_DILATE, 4 * unit, 2 * unit)
        # Drawn four times as large, so that the outline runs along the edges of the cells and not their centres.
        large = cv2.resize(inside.view(np.uint8), None, fx=4, fy=4, interpolation=cv2.INTER_NEAREST)
        for outline in cv2.findContours(large, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            if cv2.contourArea(outline) > 8 * unit**2:
                polygons.append(((cv2.approxPolyDP(outline, 3, True).reshape(-1, 2) + 0.5) / 4 + (x, y)) * step)
    return polygons


def part_columns(blocks: np.ndarray, walls: np.ndarray, text: np.ndarray, unit: float) -> None:
    """Where a heading or a footer joins two columns round the end of their gutter, cut along the white beside it."""
    gutters = [box for box in Components(walls).stats[1:, :4].tolist() if box[3] > SURE * unit]
    found, reach = Components(blocks if gutters else blocks[:1]), round(3 * unit)
    labels = found.labels()
    for x, y, width, tall in gutters:
        left, right = (labels[y : y + tall, max(0, start) : start + reach] for start in (x - reach, x + width))
        for label in np.intersect1d(left[left > 0], right):
            across = slice(found.stats[label, 0], found.stats[label, 0] + found.stats[label, 2])
            for end, inward in (y, 1), (y + tall - 1, -1):
                rows = (end + inward * np.arange(reach)).clip(0, len(text) - 1)
                white = rows[~(text[rows, across] & (labels[rows, across] == label)).any(axis=1)]
                blocks[white[:1], across] &= labels[white[:1], across] != label


def number_ties(text: np.ndarray, unit: float) -> np.ndarray:
    """Bars from a column of lone figures to the lines on their left, as in a table of contents."""
    letters = morph(text, cv2.MORPH_OPEN, 1, 0.7 * unit)  # without what is left of a leader
    words, ties = morph(letters, cv2.MORPH_CLOSE, 3 * unit, 1), np.zeros_like(text)
    left, top, width, tall, _ = Components(words).stats[1:].T
    figures = np.flatnonzero((width < FIGURES * unit) & (tall > 0.6 * unit) & (tall < 2 * unit))
    right, middle = (left + width)[figures], (top + tall // 2)[figures]
    last = np.array(
        [not words[y, x:].any() and words[y, : x - w].any() for x, y, w in zip(right, middle, width[figures])], bool
    )
    for x, y, start in zip(right[last], middle[last], left[figures][last]):
        if np.count_nonzero(np.abs(right[last] - x) < 1.5 * unit) >= 4:
            ties[y, np.flatnonzero(words[y, :start])[-1] : start] = True
    return ties


def on_image(points: np.ndarray, scale: float) -> np.ndarray:
    return np.maximum(np.rint((points + 0.5) / scale - 0.5), 0).astype(np.int32)
