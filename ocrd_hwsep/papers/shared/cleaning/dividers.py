"""The upright rules that part a table's columns."""

import cv2
import numpy as np

from ....arrays.raster import components, flattened, kernel, morph, pixels_of
from ....clean.ink import FAINTEST


def column_rules(down: np.ndarray, dark: np.ndarray, ink: np.ndarray, height: float) -> np.ndarray | None:
    """The upright rules with their breaks mended, except those of squared paper, which people write across."""
    step = max(1, round(height / 2))
    unit = height / step
    rules = flattened(down, step) | pale_rules(dark, flattened(ink & ~down, step), height, step)
    if not rules.any():
        return None
    mended = morph(rules, cv2.MORPH_CLOSE, 1, 6 * unit)
    mended &= ~morph(morph(mended, cv2.MORPH_CLOSE, 3.2 * height, 1), cv2.MORPH_OPEN, 10 * height, 1)
    return mended.repeat(step, axis=0)[: len(ink)]


def pale_rules(dark: np.ndarray, ink: np.ndarray, height: float, step: int) -> np.ndarray:
    """Lines too pale to be ink, flattened like `ink`, if the writing keeps off them. It runs across a fold."""
    low = cv2.dilate(np.ascontiguousarray(dark[::step]), kernel(5, 1))
    lines = cv2.morphologyEx(low, cv2.MORPH_OPEN, kernel(1, 8 * height / step))
    lines = cv2.morphologyEx(lines, cv2.MORPH_TOPHAT, kernel(0.8 * height, 1)) > FAINTEST
    if not lines.any():
        return lines
    labels, stats = components(morph(lines, cv2.MORPH_CLOSE, 1, 6 * height / step))
    rows, columns = pixels_of(lines)
    rule, last = labels[rows, columns], ink.shape[1] - 1
    writing = cv2.blur(ink * np.uint8(255), (int(0.5 * height) | 1, 1))
    length, points = stats[:, 3] * step / height, np.bincount(rule, minlength=len(stats)).clip(1)

    def inked(offset: float) -> np.ndarray:
        """For how many text heights of its length each line has ink at this distance to its right."""
        ink_there = writing[rows, (columns + round(offset * height)).clip(0, last)]
        return np.bincount(rule, ink_there, len(stats)) / 255 / points * length

    close, beside = np.minimum(inked(-0.3), inked(0.3)), np.maximum(inked(-1.5), inked(1.5))
    return lines & ((close < 0.4 * beside) & (beside > 1.5) & (length > 15))[labels]
