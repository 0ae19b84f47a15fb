"""From any scan to darkness and ink, at a resolution chosen from the text height."""

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import kernel, quantile, resize
from ..images.tone import darkness, positive, to_grey
from .bent_rules import is_webbed, unwebbed
from .height import SMALLEST, text_height
from .scan import Scan
from .screens import without_screens

PREVIEW_PIXELS = 1_500_000
WORKING_HEIGHTS = (16, 24)  # text heights in pixels; outside them the page is resampled
WORKING_PIXELS = (8_000_000, 60_000_000)  # a page is never enlarged past the first, and always reduced to the second
FEWEST_PIXELS = 200_000  # nor reduced below this, whatever one large blot suggests
FAINTEST = 14  # darkness, of 255, below which nothing is ink


def prepare(image: np.ndarray) -> Scan:
    """Binarise a uint8 grey or RGB image, of either polarity and on uneven paper."""
    grey = to_grey(image := positive(image))
    usual, small = measure(grey)
    scale = working_scale(usual, small, grey.size)
    grey, height = resize(grey, scale), max(usual * scale, 4.0)
    dark = darkness(grey, 1.5 * height)
    colour = resize(image, scale) if image.ndim == 3 else None
    return Scan(grey, dark, without_screens(binarise(dark, height)), colour, scale, height)


def measure(grey: np.ndarray) -> tuple[float, float]:
    """The height of the usual text and of the small text, from the smallest preview that resolves them."""
    scale = 1.0
    while grey.size * scale**2 > PREVIEW_PIXELS:
        scale /= 2
    while True:
        preview = resize(grey, scale)
        guess = max(preview.shape) / 60 + 8
        ink = binarise(darkness(preview, 1.5 * guess), guess)
        marks = without_screens(ink)
        stats = Components(marks).stats
        letters = Components(unwebbed(marks, guess)).stats if is_webbed(stats, 9 * guess) else stats
        usual, small = text_height(letters), text_height(letters, 0.15)
        width, tall = stats[1:, 2:4].T
        # Small print blurs into flat dashes, or into a screen, and would leave only its headlines to be measured.
        blurred = width[tall < SMALLEST].sum() > width.sum() / 2
        blurred |= stats[1:, 4].sum() < np.count_nonzero(ink) / 2
        if (usual and usual >= 2 * SMALLEST and not blurred) or scale == 1 or 4 * preview.size > WORKING_PIXELS[1]:
            return (usual or guess) / scale, (small or guess) / scale
        scale *= 2


def working_scale(usual: float, small: float, pixels: int) -> float:
    lowest, highest = WORKING_HEIGHTS
    fewest, enlarged, most = ((limit / pixels) ** 0.5 for limit in (FEWEST_PIXELS, *WORKING_PIXELS))
    if usual < lowest:
        return min(lowest / usual, max(1.0, enlarged), most)
    # Large handwriting must not cost the small print beside it its shapes.
    scale = max(highest / usual, 0.75 * lowest / small, fewest)
    return min(scale if scale < 0.9 else 1.0, most)


def grain(dark: np.ndarray, split: float, height: float) -> float:
    """The darkness that bare paper stays below. Beside a photograph, only the quietest paper tells."""
    paper = dark[dark <= int(split)][::5]
    middle, upper = quantile(paper, 0.5), quantile(paper, 0.75)
    step = max(1, round(height))
    quietest = quantile(cv2.dilate(dark, kernel(step, step))[::step, ::step], 0.1)
    return min(middle + 4 * (upper - middle), max(1.5 * quietest, 2.5 * FAINTEST))


def binarise(dark: np.ndarray, height: float) -> np.ndarray:
    """Ink is what is nearly half as dark as the darkest stroke nearby, and clear of the paper's grain."""
    sample = np.ascontiguousarray(dark[::3, ::3])
    split = cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0]
    if not sample.min() <= split < sample.max():
        return dark > max(split, FAINTEST)
    floor = max(FAINTEST, min(grain(sample, split, height / 3), 1.5 * split), 0.42 * split)
    step = max(1, int(height / 4))
    peak = cv2.dilate(dark, kernel(step, step))[::step, ::step]
    peak = cv2.blur(cv2.dilate(peak, kernel(5, 5)), (5, 5))
    # Far from any dark stroke the threshold rises again, or stains and bleed-through would all be ink.
    level = np.maximum(0.42 * peak, np.maximum(floor, 2.6 * floor - peak))
    level = cv2.resize(level.clip(0, 254).astype(np.uint8), dark.shape[::-1], interpolation=cv2.INTER_LINEAR)
    return dark > level
