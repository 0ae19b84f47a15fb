"""The colour of a word's ink."""

import numpy as np

from ..arrays.compiled import compiled
from ..arrays.patch import Patch

GREY = np.full(3, 0.5)


def absorption(word: Patch, dark: np.ndarray, rgb: np.ndarray | None, to_scan: np.ndarray) -> np.ndarray:
    """The share of each primary that the ink takes from the paper between its strokes. `to_scan` maps onto `rgb`."""
    if rgb is None:
        return GREY
    sums = np.zeros((2, 4), np.intp)
    _sample_colours(word.mask, dark, rgb, word.x, word.y, to_scan, sums)
    (*ink, inked), (*paper, bare) = sums.tolist()
    if not all(paper):
        return GREY
    return np.array([max(0, 1 - a / max(inked, 1) / (b / bare)) for a, b in zip(ink, paper)])


@compiled("b1[:, :], u1[:, :], Array(u1, 3, 'A', readonly=True), intp, intp, f8[:, :], intp[:, ::1]")
def _sample_colours(
    mask: np.ndarray, dark: np.ndarray, rgb: np.ndarray, left: int, top: int, to_scan: np.ndarray, sums: np.ndarray
) -> None:
    """Add up red, green, blue and the number of pixels: of a patch's ink, and of the paper in its box."""
    darkest, (height, width) = 0, dark.shape
    for y in range(0, height, 2):  # every second row and column is enough
        for x in range(0, width, 2):
            darkest = max(darkest, dark[y, x])
    for y in range(0, height, 2):
        for x in range(0, width, 2):
            column = to_scan[0, 0] * (left + x) + to_scan[0, 1] * (top + y) + to_scan[0, 2]
            row = to_scan[1, 0] * (left + x) + to_scan[1, 1] * (top + y) + to_scan[1, 2]
            column, row = min(max(int(column + 0.5), 0), rgb.shape[1] - 1), min(max(int(row + 0.5), 0), len(rgb) - 1)
            for channel in range(4):
                value = rgb[row, column, channel] if channel < 3 else 1
                sums[0, channel] += value * mask[y, x]
                sums[1, channel] += value * (dark[y, x] < 0.3 * darkest)
