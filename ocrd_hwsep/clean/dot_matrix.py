"""Print from a dot-matrix printer, whose dots would each pass for a letter."""

import cv2
import numpy as np

from ..arrays.components import Components
from ..pagemap.graph import PRINT
from ..pagemap.map import PageMap

WINDOW = 41  # cells: the side of the sample
FEWEST_DOTS = 120


def with_dots_joined(grey: np.ndarray, page_map: PageMap) -> np.ndarray:
    """If the densest print consists of equal dots, the page with each dot grown until it meets the next."""
    density = cv2.blur(page_map.kinds[PRINT], (WINDOW, WINDOW), borderType=cv2.BORDER_CONSTANT)
    _, most, _, middle = cv2.minMaxLoc(density)
    if most < 0.1:
        return grey
    (left, top), side = (
        ((np.array(middle) - WINDOW // 2).clip(0) / page_map.scale).astype(int),
        int(WINDOW / page_map.scale),
    )
    sample = grey[top : top + side, left : left + side]
    sizes = Components(sample <= cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0]).stats[1:, 2:]
    if len(sizes) < FEWEST_DOTS:
        return grey
    dot = np.median(sizes[:, :2])
    round_ones = (np.abs(sizes[:, :2] - dot) <= max(1, 0.3 * dot)).all(axis=1) & (
        sizes[:, 2] > 0.55 * sizes[:, :2].prod(axis=1)
    )
    if sizes[round_ones, 2].sum() < 0.7 * sizes[:, 2].sum() or dot * page_map.scale > 1.3:
        return grey
    return cv2.erode(grey, np.ones((max(2, round(0.9 * dot)),) * 2, np.uint8))
