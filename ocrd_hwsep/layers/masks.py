"""Boolean masks by OpenCV alone, so that `split` need not wait for compiled loops to load."""

import cv2
import numpy as np

from ..arrays.raster import kernel


def grown(mask: np.ndarray, across: float, down: float) -> np.ndarray:
    return cv2.dilate(mask.view(np.uint8), kernel(2 * across + 1, 2 * down + 1)).view(bool)


def pieces(mask: np.ndarray) -> np.ndarray:
    """The number of each pixel's connected component; 0 on the ground."""
    return cv2.connectedComponents(mask.view(np.uint8))[1]


def sums(numbers: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """For each of the `pieces` the mask's pixels in it; none for the ground."""
    counts = np.bincount(numbers[mask], minlength=numbers.max() + 1)
    counts[0] = 0
    return counts


def windows_round(mask: np.ndarray, margin: float) -> list[tuple[slice, slice]]:
    """Boxes that do not overlap, and hold the mask with about this margin."""
    step = max(1, round(margin / 8))
    coarse = grown(np.ascontiguousarray(grown(mask, step / 2, step / 2)[::step, ::step]), margin / step, margin / step)
    while True:
        boxes = cv2.connectedComponentsWithStats(coarse.view(np.uint8))[2][1:].tolist()
        if all(area == width * height for _, _, width, height, area in boxes):
            return [
                np.s_[step * y : step * (y + height), step * x : step * (x + width)] for x, y, width, height, _ in boxes
            ]
        for x, y, width, height, _ in boxes:
            coarse[y : y + height, x : x + width] = True
