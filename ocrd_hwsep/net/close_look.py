"""A close look at a few places of a page: the encoder describes each, and a small learned net answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from ..layout import MARKS, ROUTES
from .encoder import CHANNELS, COLUMNS, PATCH, ROWS, tokens_of
from .window import Window, pixels_in

SIZE = np.array([COLUMNS, ROWS]) * PATCH  # of a window, in pixels
LINE = 32  # pixels, to which a line's height is brought
EMBEDDING = 2 * CHANNELS
ANSWERS = (*ROUTES, *MARKS)  # scores for a softmax over the routes, and the log-odds of each mark


Look = Callable[[Sequence[Window]], np.ndarray]  # gives a row of `ANSWERS` for each window


@dataclass(eq=False)
class CloseLook:
    hidden: np.ndarray  # `EMBEDDING` by some rectifiers
    hidden_bias: np.ndarray
    weight: np.ndarray  # those by `ANSWERS`
    bias: np.ndarray

    def answers(self, embeddings: np.ndarray) -> np.ndarray:
        return np.maximum(embeddings @ self.hidden + self.hidden_bias, 0) @ self.weight + self.bias

    def at(self, image: np.ndarray, encoder: Path) -> Look:
        return lambda windows: self.answers(embedded(image, windows, encoder))


def window_round(box: np.ndarray) -> Window:
    """That shows all of a box of left, top, right and bottom."""
    middle, size = (box[:2] + box[2:]) / 2, box[2:] - box[:2]
    return Window(middle[0], middle[1], 0, size[0], size[1], 0.9 * (SIZE / size).min())


def embedded(image: np.ndarray, windows: Sequence[Window], encoder: Path) -> np.ndarray:
    """For each window what the encoder makes of the patches inside its rectangle."""
    rows = np.empty((len(windows), EMBEDDING), np.float32)
    for row, window in zip(rows, windows):
        pixels, inside = pixels_in(image, window, SIZE), covered(window).ravel()
        tokens = tokens_of(pixels if pixels.ndim == 3 else cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB), encoder)
        row[:] = inside @ tokens[1:] / inside.sum()
    return rows


def covered(window: Window) -> np.ndarray:
    """The share of each patch that lies in the rectangle."""

    def shares(count: int, extent: float) -> np.ndarray:
        edges, half = np.arange(count + 1) - count / 2, max(0.25, extent * window.scale / PATCH / 2)
        return np.diff(edges.clip(-half, half))

    return np.outer(shares(ROWS, window.height), shares(COLUMNS, window.length))
