"""Polygons and baselines for words and lines."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from ..arrays.compiled import compiled
from ..arrays.patch import Patch

MARGIN = 0.2  # text heights of paper round the ink
NEIGHBOURS = np.ones((1, 3), np.uint8)
UP_AND_DOWN = np.array([[1], [-1]])


class Envelope:
    """Where the ink of some words lies, in upright slices half a text height wide."""

    def __init__(self, words: Sequence[Patch], height: float) -> None:
        step, self.margin = max(1, round(height / 2)), max(1.0, MARGIN * height)
        self.left, self.right = min(word.x for word in words), max(word.x + word.mask.shape[1] for word in words)
        first = self.left // step
        rows = np.full((2, (self.right - 1) // step - first + 1), np.inf)
        for word in words:
            _reach(word.mask, word.x - first * step, word.y, step, rows)
        (inked,) = (rows[0] < np.inf).nonzero()
        self.x = (inked + (first + 0.5)) * step  # the middles of the slices that hold ink
        self.rows = rows.take(inked, axis=1)  # the first row of ink in each, and minus the last

    def outline(self) -> np.ndarray:
        """A simple polygon that follows the upper and lower edge of the ink."""
        left, right = self.left - self.margin, self.right - 1 + self.margin
        edges = np.empty((2, len(self.x) + 2, 2), np.float32)
        edges[:, 1:-1, 0] = np.minimum(np.maximum(self.x, left + 1), right - 1)
        # Each slice takes in its neighbours, so that the straight edges between them pass outside the ink.
        edges[:, 1:-1, 1] = (cv2.erode(self.rows, NEIGHBOURS) - self.margin) * UP_AND_DOWN
        edges[:, 0], edges[:, -1] = edges[:, 1], edges[:, -2]
        edges[:, 0, 0], edges[:, -1, 0] = left, right
        upper, lower = (cv2.approxPolyDP(edge, 0.4 * self.margin, False) for edge in edges)
        return np.concatenate([upper, lower[::-1]]).reshape(-1, 2)

    def baseline(self) -> np.ndarray:
        """Points along the foot of the letters: the running median of the ink's lower edge ignores descenders."""
        x, bottom = self.x.tolist(), (-self.rows[1]).tolist()
        count = max(1, len(x) // 20)
        length, longer = divmod(len(x), count)
        points = [
            (sum(x[start:end]) / (end - start), sorted(bottom[start:end])[int(0.45 * (end - start))])
            for start, end in pairwise(n * length + min(n, longer) for n in range(count + 1))
        ]
        return np.array([(self.left, points[0][1]), *(points if count > 1 else []), (self.right, points[-1][1])])


@compiled("Array(b1, 2, 'A', readonly=True), intp, intp, intp, f8[:, ::1]")
def _reach(mask: np.ndarray, left: int, top: int, step: int, rows: np.ndarray) -> None:
    """Lower `rows` to the first row of the mask's ink in each slice, and to minus the last."""
    height, width = mask.shape
    for part in range(left // step, (left + width - 1) // step + 1):
        start, end = max(0, part * step - left), min(width, (part + 1) * step - left)
        for side in range(2):
            for n in range(height):
                y, inked = height - 1 - n if side else n, False
                for x in range(start, end):
                    inked |= mask[y, x]
                if inked:
                    rows[side, part] = min(rows[side, part], -top - y if side else top + y)
                    break


def outline(words: Sequence[Patch], height: float) -> np.ndarray:
    return Envelope(words, height).outline()


def baseline(words: Sequence[Patch], height: float) -> np.ndarray:
    return Envelope(words, height).baseline()
