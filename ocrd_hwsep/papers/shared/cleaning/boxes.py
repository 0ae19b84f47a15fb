"""The boxes of forms, whose sides are too short, or too close to writing, to be rules in themselves."""

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import morph


def add_boxes(ink: np.ndarray, across: np.ndarray, down: np.ndarray, doubtful: list[Patch], height: float) -> None:
    """Add to the level rules the doubtful runs with a side at each end, and to the upright rules the sides."""
    level = across.copy()
    for run in doubtful:
        level[run.window] |= run.mask
    end = max(2, round(0.15 * height))
    sides = [run for run in uprights(ink, height) if spans(run, level, end)]
    corners = down.copy()
    for side in sides:
        corners[side.window] |= side.mask
    for run in doubtful:
        if spans(Patch(run.y, run.x, run.mask.T), corners.T, 3 * end):
            across[run.window] |= run.mask
    for side in sides:
        if spans(side, across, end):
            down[side.window] |= side.mask


def uprights(ink: np.ndarray, height: float) -> list[Patch]:
    """Thin upright runs that are taller than most letters."""
    runs = morph(morph(ink, cv2.MORPH_DILATE, 3, 1), cv2.MORPH_OPEN, 1, 1.3 * height)
    return [
        Patch(x, y, runs[y : y + tall, x : x + width] & ink[y : y + tall, x : x + width])
        for x, y, width, tall, _ in Components(runs).stats[1:].tolist()
        if width < 0.35 * height + 2
    ]


def spans(run: Patch, rules: np.ndarray, end: int) -> bool:
    """Whether an upright run meets rules in its first and in its last rows."""
    return bool(rules[run.window][:end].any() and rules[run.window][-end:].any())
