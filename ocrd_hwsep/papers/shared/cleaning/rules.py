"""Taking ruled lines, dotted leaders and specks out of the ink, and leaving the writing that touches them."""

import math
from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from ....arrays.bits import places
from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import morph, pixels_of, quantile, transposed
from ....clean.bent_rules import bent_rules
from ....clean.height import text_height
from ....clean.ink import WORKING_HEIGHTS
from ....clean.scan import Scan
from .boxes import add_boxes
from .dividers import column_rules

# Of what is left: which components are no writing, and the image of all ink that is none.
Sorter = Callable[[Components], tuple[np.ndarray, np.ndarray | None]]


def remove_rules(scan: Scan, sort: Sorter | None = None) -> Scan:
    height = scan.text_height
    ink = without_faint_rules(scan)
    across, doubtful = long_runs(ink, height, shortest=3, surely=10)
    across |= bent_rules(ink, height)
    turned = transposed(ink)
    down = transposed(long_runs(turned, height, shortest=4, surely=7)[0] | bent_rules(turned, height))
    dividers = column_rules(down, scan.dark, ink, height)
    if across.any():
        add_boxes(ink, across, down, doubtful, height)
    ink &= ~(across | down)
    # A stroke that crosses a rule goes on at its other side: give it back the piece between.
    if across.any():
        ink |= across & morph(ink, cv2.MORPH_CLOSE, 1, 0.4 * height) & ~down
    if down.any():
        ink |= down & morph(ink, cv2.MORPH_CLOSE, 0.4 * height, 1) & ~across
    marks = Components(ink)
    stats = marks.stats
    speck = stats[:, 4] < (0.09 * finest(height)) ** 2
    unwanted = speck | leaders(stats, ink.shape, height) | slivers(marks, across, down, height)
    rows, columns, _ = marks.pixels(unwanted)
    ink[rows, columns] = False
    unwanted[0] = False
    foreign, unwritten = sort(marks) if sort else (False, None)
    remeasured = float(np.clip(text_height(stats[~(unwanted | foreign)]) or height, height / 2, 3 * height))
    return replace(scan, ink=ink, dividers=dividers, unwritten=unwritten, text_height=remeasured)


def finest(height: float) -> float:
    """The unit for what is too fine to be writing. A page is left above the working heights for its small print."""
    return min(height, WORKING_HEIGHTS[1])


def without_faint_rules(scan: Scan) -> np.ndarray:
    """The ink without ruling and squares much paler than the writing, which would fall into many pieces."""
    ink, at = scan.ink.copy(), places(scan.ink)
    if not len(at):
        return ink
    pale = 0.6 * quantile(scan.dark.take(at[::7]), 0.8)
    rows, columns = pixels_of(ink & (scan.dark < math.ceil(1.25 * pale)))
    dark = scan.dark.take(rows * ink.shape[1] + columns)
    step = max(1, round(scan.text_height / 6))
    along = np.ones((31, 1), np.uint8)
    for image, y, x in ((scan.dark, rows, columns), (cv2.transpose(scan.dark), columns, rows)):
        ruling = cv2.morphologyEx(cv2.dilate(row_means(image, step), np.ones((1, 3), np.uint8)), cv2.MORPH_OPEN, along)
        ruling = ruling.take(y // step * image.shape[1] + x)
        on_rule = np.flatnonzero((ruling < pale) & (dark < 1.7 * ruling))
        ink[rows[on_rule], columns[on_rule]] = False
    return ink


def row_means(image: np.ndarray, step: int) -> np.ndarray:
    """For every so many rows of a uint8 image, the mean of as many around it."""
    framed = cv2.copyMakeBorder(image, step // 2, (step - 1) // 2, 0, 0, cv2.BORDER_REFLECT_101)
    total = framed[: len(image) : step].astype(np.uint16 if step < 256 else np.int32)
    for row in range(1, step):
        total += framed[row : row + len(image) : step]
    return cv2.convertScaleAbs(total, alpha=1 / step, beta=0.25 / step)  # halves are rounded up


def long_runs(ink: np.ndarray, height: float, shortest: float, surely: float) -> tuple[np.ndarray, list[Patch]]:
    """The pixels of horizontal rules, and the thin runs that are in doubt. Lengths are in text heights.

    Between `shortest` and `surely` a run is a rule only if few strokes hang on it: the headline of a Devanagari
    word and the baseline of an Arabic one are as long.
    """
    rules, doubtful = np.zeros_like(ink), []
    # Growing the ink lets a run follow a rule that is a little askew; every second column is enough to find it.
    thick = morph(np.ascontiguousarray(ink[:, ::2]), cv2.MORPH_DILATE, 1, 3)
    runs = morph(thick, cv2.MORPH_OPEN, shortest * height / 2, 1)
    reach = max(2, round(0.12 * height))
    for x, y, width, tall, _ in Components(runs).stats[1:].tolist():
        rows = np.s_[max(0, y - reach) : y + tall + reach]
        run, near = runs[rows, x : x + width], ink[rows, 2 * x : 2 * (x + width)]
        thickness = run.sum() / width
        attached = (near[:, ::2] & morph(run, cv2.MORPH_DILATE, 1, 2 * reach) & ~run).any(axis=0).mean()
        solid = (near[:, ::2] & run).any(axis=0).mean()
        long = 2 * width >= surely * height and (attached < 0.5 or 2 * width >= 2 * surely * height)
        if solid > 0.9 and (long or thickness < 0.4 * finest(height) + 2):
            patch = Patch(2 * x, rows.start, np.repeat(run, 2, axis=1)[:, : near.shape[1]] & near)
            if long or attached < 0.15:
                rules[patch.window] |= patch.mask
            else:
                doubtful.append(patch)
    return rules, doubtful


def leaders(stats: np.ndarray, shape: tuple[int, ...], height: float) -> np.ndarray:
    """Which components are dots or dashes in a long, level row of their like."""
    x, y, width, tall, area = stats.T
    # Small print beside large handwriting is as low, but its letters are not solid.
    solid = (area > 0.62 * width * tall) & (tall <= 1.5 * width + 1)
    dot = np.flatnonzero(
        (tall < 0.3 * finest(height)) & (width < 1.2 * height) & (solid | (tall < 0.15 * finest(height)))
    )
    found = np.zeros(len(stats), bool)
    cell = max(1.0, height / 8)
    row, column = ((y + tall / 2)[dot] / cell).astype(int), ((x + width / 2)[dot] / cell).astype(int)
    grid = np.zeros((int(shape[0] / cell) + 1, int(shape[1] / cell) + 1), bool)
    grid[row, column] = True
    chains = morph(morph(grid, cv2.MORPH_DILATE, 11, 3), cv2.MORPH_OPEN, 44, 1)
    chain = cv2.connectedComponents(chains.view(np.uint8))[1][row, column]
    found[dot] = (chain > 0) & (np.bincount(chain, minlength=1)[chain] >= 7)
    return found


def slivers(marks: Components, across: np.ndarray, down: np.ndarray, height: float) -> np.ndarray:
    """Which components are the ragged edges of rules, or pieces of a rule too faint to be found whole."""
    width, tall = marks.stats[:, 2:4].T
    found = ((tall > 2.5 * height) & (tall > 10 * width)) | ((width > 2.5 * height) & (tall < 0.3 * finest(height)))
    for rules, thickness in ((across, tall), (down, width)):
        if rules.any():
            rows, columns, thin = marks.pixels(thickness < 0.2 * height)
            found[thin[morph(rules, cv2.MORPH_DILATE, 3, 3)[rows, columns]]] = True
    return found
