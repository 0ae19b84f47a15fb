"""Runs of ink along scan lines: how many a line crosses, and how long they are. Lengths are in text heights."""

from collections.abc import Sequence

import numpy as np

from ...features.family import Family
from ...lines.words import Cutout

BINS = 5
RUN_BIN = 0.15  # text heights
DIRECTIONS = ("horizontal", "vertical", "falling", "rising")


def run_lengths(flat: np.ndarray) -> np.ndarray:
    """The lengths of the runs of True."""
    edges = np.flatnonzero(np.diff(flat, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def _windows(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """A histogram of Gaussian windows around 0, 1 ... 4, each of which weighs 0.5 halfway to the next."""
    offsets = np.minimum(values, BINS - 1)[:, None] - np.arange(BINS)
    return weights @ 0.5 ** (4 * offsets**2) / max(weights.sum(), 1)


def _crossings(mask: np.ndarray) -> np.ndarray:
    """How often each row passes from paper to ink."""
    return (mask[:, 1:] > mask[:, :-1]).sum(axis=1) + mask[:, 0]


def _crossing_histogram(mask: np.ndarray, text_height: float) -> np.ndarray:
    return _windows(_crossings(mask) / max(mask.shape[1] / text_height, 1), np.ones(len(mask)))


def crossings(words: Sequence[Cutout]) -> np.ndarray:
    """Histograms of the crossings per text height, over rows and over columns."""
    rows = [[_crossing_histogram(mask, word.text_height) for mask in (word.mask, word.mask.T)] for word in words]
    return np.reshape(rows, (len(words), -1))


def _runs(word: Cutout) -> np.ndarray:
    height, width = word.mask.shape
    # With paper after each row and below the last, every scan direction is a fixed step through the flat pixels.
    flat = np.zeros((height + 3) * (width + 2), bool)
    flat[: height * (width + 1)].reshape(height, -1)[:, :width] = word.mask
    steps = 1, width + 1, width + 2, width
    lengths = [run_lengths(flat[: len(flat) // step * step].reshape(-1, step).T.ravel()) for step in steps]
    histograms = [_windows(each / (RUN_BIN * word.text_height), each) for each in lengths]
    length = lengths[0] / word.text_height if len(lengths[0]) else np.zeros(1)
    number = _crossings(word.mask) / max(width / word.text_height, 1)
    return np.concatenate([*histograms, *([each.mean(), each.var(), each.max()] for each in (length, number))])


def runs(words: Sequence[Cutout]) -> np.ndarray:
    """Histograms of the ink by the length of its run, in four directions; length and number of horizontal runs."""
    return np.array([_runs(word) for word in words])


CROSSINGS = Family(tuple(f"{direction}_{n}" for direction in DIRECTIONS[:2] for n in range(BINS)), crossings)
RUNS = Family(
    tuple(f"{direction}_{n}" for direction in DIRECTIONS for n in range(BINS))
    + tuple(f"{what}_{moment}" for what in ("length", "number") for moment in ("mean", "variance", "max")),
    runs,
)
