"""Text that runs another way than its block, on a page without a map. With one, such text is a passage."""

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import kernel, members, morph, pool
from ....clean.height import SMALLEST
from .directions import NOTE, in_step, runs_upward
from .sizes import boxes_of, rest_of_line, span_of, strings

LETTERS = 8  # the fewest in a passage that has a direction of its own


def turned_notes(ink: np.ndarray, height: float) -> list[Patch]:
    """The ink of each passage that runs up or down the page, in a block whose other text does not."""
    if len(ink) < NOTE * height:
        return []
    step = max(1, round(height / 4))
    zones = turned_zones(pool(ink, step), height / step)
    if zones is None or runs_upward(ink, height):
        return []
    marks, notes = Components(ink), []
    boxes, (width, tall, area) = boxes_of(marks.stats), marks.stats[1:, 2:].T
    column, row = ((boxes[:, :2] + boxes[:, 2:]) // (2 * step)).T
    zone = Components(zones).labels()[row, column]
    inside, labels = np.flatnonzero(zone), marks.labels()
    for own in (inside[group] for group in members(zone[inside])):
        # A page's edge or a fold runs upright too, but in specks and splinters.
        letters = own[(width[own] > 0.5 * height) & (width[own] < 4 * height) & (tall[own] < 12 * height)]
        if len(letters) < LETTERS or tall[letters].sum() < NOTE * height or area[letters].sum() < 0.7 * area[own].sum():
            continue
        left, top, right, bottom = span_of(boxes[own]).tolist()
        left = max(0, left - round(3 * height))
        near = labels[top:bottom, left : right + round(3 * height)]
        mask = np.isin(near, own + 1)
        if not begins_lines(mask, (near > 0) & ~mask, height) and runs_upward(mask, height):
            notes.append(Patch(left, top, mask))
    return notes


def begins_lines(column: np.ndarray, beside: np.ndarray, height: float) -> bool:
    """Whether a column of marks touches the ink beside it, or keeps step with it, as the first letters of lines do."""
    joined = morph(column, cv2.MORPH_DILATE, 0.8 * height, 1) & beside
    return in_step(column, beside, height, 0.3) or bool(joined.any(axis=1).sum() > 0.12 * column.any(axis=1).sum())


def turned_zones(text: np.ndarray, unit: float) -> np.ndarray | None:
    """Where a coarse mask is striped upright rather than level, unless that is nowhere or nearly everywhere."""
    cover, around = text * np.uint8(255), (int(1.5 * unit) | 1, int(NOTE * unit) | 1)
    level, upright = (
        cv2.blur(cv2.morphologyEx(cv2.blur(cover, along.shape), cv2.MORPH_TOPHAT, across), around)
        for along, across in (
            (kernel(1, 5 * unit), kernel(1, 2.5 * unit)),
            (kernel(5 * unit, 1), kernel(2.5 * unit, 1)),
        )
    )
    cores = (upright // 2 > level) & (upright > 40)
    cores = morph(morph(cores, cv2.MORPH_CLOSE, 2 * unit, 6 * unit), cv2.MORPH_OPEN, 1, 0.8 * NOTE * unit)
    if not cores.any() or np.count_nonzero(text & cores) > 0.6 * np.count_nonzero(text):
        return None
    ends = morph(cores, cv2.MORPH_DILATE, unit, NOTE * unit) & (upright > level)
    return morph(cores | ends, cv2.MORPH_DILATE, 3, 2 * unit)


def level_type(ink: np.ndarray, height: float) -> list[Patch]:
    """The lines whose letters stand on one level baseline, if there are any, as one patch."""
    marks = Components(ink)
    if len(marks) < LETTERS:
        return []
    order = np.argsort(marks.stats[1:, 1], kind="stable")
    boxes, own = boxes_of(marks.stats)[order], np.zeros(len(marks) + 1, bool)
    string = strings(boxes, height)
    long = np.flatnonzero(np.bincount(string)[string] >= LETTERS)
    for letters in (boxes[long[group]] for group in members(string[long])):
        size, feet = float(np.median(letters[:, 3] - letters[:, 1])), letters[:, 3]
        standing = letters[np.abs(feet - np.median(feet)) <= max(1, 0.1 * size)]
        if size > SMALLEST and len(standing) >= max(LETTERS, 0.6 * len(letters)) and np.ptp(standing[:, 0]) > 6 * size:
            own[order[rest_of_line(boxes, span_of(letters), size)] + 1] = True
    return [Patch(0, 0, own[marks.labels()])] if own.any() else []
