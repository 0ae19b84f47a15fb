"""A small net that tells the top of a line from its foot. The page net learns the axis of writing, but not that."""

import cv2
import numpy as np

from ..images.tone import to_grey
from .graph import LOGITS
from .layers import Layer
from .planes import planes
from .runtime import Net
from .window import Window, pixels_in

SIZE = np.array([128, 32])  # of a sample, in pixels
LINE = 20  # pixels, to which a line's height is brought
OUTPUTS = ("upright",)
LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 24),
    Layer("letters", 48, stride=2),
    Layer("shapes", 48),
    Layer("words", 64, stride=2),
    Layer("line", 64, stride=2),
    Layer("output", len(OUTPUTS), size=1),
)


def sample(image: np.ndarray, x: float, y: float, degrees: float, height: float) -> np.ndarray:
    """A piece of a line that passes this point and falls to the right by so many degrees: level, and grey."""
    return to_grey(pixels_in(image, Window(x, y, degrees, 0, 0, LINE / height), SIZE))


def both_ways(samples: list[np.ndarray]) -> np.ndarray:
    """The planes of the samples in a row, and after them the same row upside down."""
    row = cv2.hconcat([planes(each) for each in samples])
    return np.hstack([row, row[::-1, ::-1]])


def upright_odds(net: Net, samples: list[np.ndarray]) -> np.ndarray:
    """For each sample the log-odds that it is the right way up."""
    scores = LOGITS[net.run(both_ways(samples))[0]].mean(axis=0).reshape(2 * len(samples), -1).mean(axis=1)
    return scores[: len(samples)] - scores[: -len(samples) - 1 : -1]
