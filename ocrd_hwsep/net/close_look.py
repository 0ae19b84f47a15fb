"""A close look at a few places of a page: small nets see each one level, in grey, and at one size."""

from collections.abc import Callable, Sequence

import numpy as np

from ..images.tone import to_grey
from ..layout import MARKS, ROUTES
from .graph import LOGITS
from .layers import Layer
from .planes import planes
from .runtime import Net
from .window import Window, pixels_in

SIZE = np.array([96, 48])  # of a window, in pixels
LINE = 25  # pixels, to which a line's height is brought
CELL = 16  # pixels to a cell of the output
ANSWERS = (*ROUTES, *MARKS)  # scores for a softmax over the routes, and the log-odds of each mark
LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 32),
    Layer("parts", 64, stride=2),
    Layer("shapes", 64),
    Layer("letters", 96, stride=2),
    Layer("near", 96),
    Layer("words", 128, stride=2),
    Layer("far", 128),
    Layer("output", len(ANSWERS), size=1),
)

Look = Callable[[Sequence[Window]], np.ndarray]  # gives a row of `ANSWERS` for each window


def look_at(image: np.ndarray, nets: Sequence[Net], windows: Sequence[Window]) -> np.ndarray:
    pictures = [to_grey(pixels_in(image, window, SIZE)) for window in windows]
    return answers_to(pictures, [window.length * window.scale for window in windows], nets)


def answers_to(pictures: Sequence[np.ndarray], lengths: Sequence[float], nets: Sequence[Net]) -> np.ndarray:
    """The nets' mean, over the middle of each picture. What is asked about has these `lengths`, in its pixels."""
    rows = np.zeros((len(pictures), len(ANSWERS)))
    for row, seen, length in zip(rows, map(planes, pictures), lengths):
        row[:] = np.mean([LOGITS[net.run(seen)[:, 1]] for net in nets], axis=0) @ covered(length)
    return rows


def covered(length: float) -> np.ndarray:
    """The share that each column of cells has of a stretch in the middle."""
    half = max(length, CELL) / 2
    parts = np.diff((np.arange(0, SIZE[0] + 1, CELL) - SIZE[0] / 2).clip(-half, half))
    return parts / parts.sum()


def window_round(box: np.ndarray) -> Window:
    """That shows all of a box of left, top, right and bottom."""
    middle, size = (box[:2] + box[2:]) / 2, box[2:] - box[:2]
    return Window(middle[0], middle[1], 0, size[0], size[1], 0.95 * (SIZE / size).min())
