"""The text height: the unit of every length."""

import numpy as np

from ..arrays.raster import quantile as plain_quantile
from ..arrays.raster import weighted_quantile

SMALLEST = 4  # pixels; no letter can be read below this, at any resolution


def text_height(stats: np.ndarray, quantile: float = 0.5) -> float | None:
    """The typical height of the components that could be letters or words, or None if there are none."""
    width, height, area = stats[1:, 2:].T
    plausible = (height >= SMALLEST) & (area >= 2 * SMALLEST) & (width < 25 * height) & (height < 12 * width)
    if not plausible.any():
        return None
    width, height, area = width[plausible], height[plausible], area[plausible]
    # Area over height is the ink along the line: specks weigh little, and a picture no more than a few words.
    weight = area / height
    weight = np.minimum(weight, max(plain_quantile(weight, 0.9), np.sort(weight)[-min(len(weight), 8)]))
    return weighted_quantile(height, weight * np.sqrt(np.minimum(height, plain_quantile(height, 0.98))), quantile)
