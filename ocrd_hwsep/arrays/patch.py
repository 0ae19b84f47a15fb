"""A mask with its place in an image."""

from dataclasses import dataclass

import numpy as np

from .compiled import compiled


@dataclass(eq=False)
class Patch:
    """Some ink: a boolean mask, cut tight, whose top left corner is at (x, y)."""

    x: int
    y: int
    mask: np.ndarray

    @property
    def window(self) -> tuple[slice, slice]:
        """The mask's place in the image that it was cut from."""
        return np.s_[self.y : self.y + self.mask.shape[0], self.x : self.x + self.mask.shape[1]]


def patch_of(rows: np.ndarray, columns: np.ndarray) -> Patch:
    return patches_of(rows, columns, np.zeros(len(rows), np.intp))[0]


def patches_of(rows: np.ndarray, columns: np.ndarray, word: np.ndarray) -> list[Patch]:
    """The pixels of each word. Words are numbered from 0 without gaps."""
    low = np.full((2, word.max() + 1), np.iinfo(np.intp).max)
    high = np.zeros_like(low)
    _bound(rows, columns, word, low, high)
    (top, left), (tall, wide) = low, high - low + 1
    ends = np.cumsum(tall * wide)
    # The masks lie one after the other in one array.
    masks = np.zeros(ends[-1], bool)
    masks[(ends - (tall + top) * wide - left).take(word) + rows * wide.take(word) + columns] = True
    boxes = zip(left.tolist(), top.tolist(), wide.tolist(), tall.tolist(), ends.tolist())
    return [Patch(x, y, masks[end - width * height : end].reshape(height, width)) for x, y, width, height, end in boxes]


@compiled("intp[:], intp[:], intp[:], intp[:, :], intp[:, :]")
def _bound(rows: np.ndarray, columns: np.ndarray, word: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    for at in range(len(word)):
        n, y, x = word[at], rows[at], columns[at]
        low[0, n], low[1, n] = min(low[0, n], y), min(low[1, n], x)
        high[0, n], high[1, n] = max(high[0, n], y), max(high[1, n], x)
