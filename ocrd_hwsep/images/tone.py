"""Grey, polarity, and how much darker than its paper a pixel is."""

import cv2
import numpy as np

from ..arrays.raster import kernel, quantile
from ..errors import InputError


def positive(image: np.ndarray) -> np.ndarray:
    """The image with dark writing on light paper. A negative loses its colours."""
    if not image.size:
        raise InputError("the image has no pixels")
    return cv2.bitwise_not(to_grey(image)) if is_negative(image) else image


def to_grey(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image


def is_negative(image: np.ndarray) -> bool:
    """Whether thin marks are lighter than their surroundings. The median ignores the edges of borders."""
    step = max(1, round((image.shape[0] * image.shape[1] / 40_000) ** 0.5))
    small = to_grey(np.ascontiguousarray(image[::step, ::step]))
    detail = small.astype(np.float32) - cv2.medianBlur(small, 7)
    return bool(np.square(np.maximum(detail, 0)).sum() > 1.5 * np.square(np.minimum(detail, 0)).sum())


def darkness(grey: np.ndarray, widest_stroke: float) -> np.ndarray:
    """The share of the paper's light that each pixel absorbs, 0 to 255."""
    step = max(1, int(widest_stroke / 8))
    lightest = cv2.dilate(cv2.blur(grey, (3, 3)), kernel(step, step))[step // 2 :: step, step // 2 :: step]
    if not lightest.size:
        return np.zeros_like(grey)
    paper = cv2.morphologyEx(lightest, cv2.MORPH_CLOSE, kernel(widest_stroke / step, widest_stroke / step))
    # A black border is no paper, and the grain of a dark surround must not be magnified into ink.
    light = quantile(lightest[::3, ::3], 0.9)
    paper = cv2.erode(paper * (paper > light / 5), kernel(3, 3))
    paper = cv2.resize(paper, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    dark = cv2.subtract(paper, grey)
    # In place, since a page's worth of fresh memory costs as much as the arithmetic.
    return cv2.divide(dark, cv2.max(paper, (int(max(1, light / 2)),) * 4, paper), dark, scale=255)
