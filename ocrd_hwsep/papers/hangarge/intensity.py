"""The nine texture statistics of Hangarge et al., on the grey levels in a word's box, from 0 to 1."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...clean.scan import TEXT_HEIGHT_AT_300_DPI
from ...features.family import Family
from ...lines.words import Cutout

NAMES = (
    *("mean", "deviation", "smoothness", "third_moment", "uniformity", "entropy"),
    *("local_deviation", "local_range", "local_entropy"),
)
LEVELS = np.arange(256) / 255
WINDOW, ENTROPY_WINDOW = 3, 9  # pixels at 300 dpi


def _entropy(shares: np.ndarray) -> float:
    shares = shares[shares > 0]
    return float(-shares @ np.log2(shares))


def _local_entropy(grey: np.ndarray, side: int) -> float:
    """The mean over windows side by side, which estimates that over all windows at a fraction of the cost."""
    tall, wide = np.minimum(grey.shape, side)
    rows, columns = grey.shape[0] // tall, grey.shape[1] // wide
    tiles = grey[: rows * tall, : columns * wide].reshape(rows, tall, columns, wide)
    counts = np.bincount((tiles + 256 * np.arange(rows * columns).reshape(rows, 1, columns, 1)).ravel())
    return _entropy(counts / (tall * wide)) / (rows * columns)


def _statistics(word: Cutout) -> list:
    grey = np.ascontiguousarray(word.grey)
    shares = np.bincount(grey.ravel(), minlength=256) / grey.size
    mean = shares @ LEVELS
    variance, third = shares @ (LEVELS - mean) ** 2, shares @ (LEVELS - mean) ** 3
    pixel = word.text_height / TEXT_HEIGHT_AT_300_DPI
    window = (max(3, int(WINDOW * pixel) | 1),) * 2
    levels = LEVELS[grey]
    local_variance = cv2.blur(levels**2, window) - cv2.blur(levels, window) ** 2
    local_range = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones(window, np.uint8))
    return [
        *(mean, variance**0.5, 1 - 1 / (1 + variance), third, shares @ shares, _entropy(shares)),
        np.sqrt(local_variance.clip(min=0)).mean(),
        local_range.mean() / 255,
        _local_entropy(grey, max(3, round(ENTROPY_WINDOW * pixel))),
    ]


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return np.array([_statistics(word) for word in words])


INTENSITY = Family(NAMES, compute)
