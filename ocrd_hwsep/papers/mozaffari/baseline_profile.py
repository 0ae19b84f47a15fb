"""The baseline profile of Mozaffari and Bahar. The baseline is the row with most ink; lengths are in text heights."""

from collections.abc import Sequence

import numpy as np

from ...features.family import Family
from ...lines.words import Cutout
from ..shared.runs import run_lengths

NAMES = ("position", "ink", "above", "below", "parts", "part_mean", "part_variance", "part_mean_to_variance")
LEAST_VARIANCE = 0.01  # keeps the last ratio finite where all parts are equally long


def _profile(word: Cutout) -> list[float]:
    height, row = len(word.mask), int(word.mask.sum(axis=1).argmax())
    parts = run_lengths(word.mask[row]) / word.text_height  # the paper's sub-baselines
    mean, variance = (parts.mean(), parts.var()) if len(parts) else (0, 0)
    above, below = row / word.text_height, (height - 1 - row) / word.text_height
    position = (row + 0.5) / height
    return [position, parts.sum(), above, below, len(parts), mean, variance, mean / (variance + LEAST_VARIANCE)]


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return np.array([_profile(word) for word in words])


BASELINE = Family(NAMES, compute)
