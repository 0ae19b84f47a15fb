"""From any scan to darkness and ink, at a resolution chosen from the text height."""

from collections.abc import Callable

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import kernel, quantile, resize
from ..errors import InputError
from .bent_rules import is_webbed, unwebbed
from .height import SMALLEST, text_height
from .scan import Scan
from .screens import without_screens

PREVIEW_PIXELS = 1_500_000
WORKING_HEIGHTS = (16, 24)  # text heights in pixels; outside them the page is resampled
WORKING_PIXELS = (8_000_000, 60_000_000)  # a page is never enlarged past the first, and always reduced to the second
FEWEST_PIXELS = 200_000  # nor reduced below this, whatever one large blot suggests
FAINTEST = 14  # darkness, of 255, below which nothing is ink

# Takes the ink of an image, how many times larger than the page that is, and a rough text height.
# Returns the ink that could be writing.
Sieve = Callable[[np.ndarray, float, float], np.ndarray]


def unscreened(ink: np.ndarray, scale: float, height: float) -> np.ndarray:
    return without_screens(ink)


def prepare(image: np.ndarray) -> Scan:
    """Binarise a uint8 grey or RGB image, of either polarity and on uneven paper."""
    grey = to_grey(image := positive(image))
    usual, small = measure(grey, unscreened)
    scale = working_scale(usual, small, grey.size)
    return binarised(grey, resize(image, scale) if image.ndim == 3 else None, usual, scale, unscreened)


def positive(image: np.ndarray) -> np.ndarray:
    """The image with dark writing on light paper. A negative loses its colours."""
    if not image.size:
        raise InputError("the image has no pixels")
    return cv2.bitwise_not(to_grey(image)) if is_negative(image) else image


def to_grey(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image


def binarised(grey: np.ndarray, colour: np.ndarray | None, usual: float, scale: float, sieve: Sieve) -> Scan:
    grey, height = resize(grey, scale), max(usual * scale, 4.0)
    dark = darkness(grey, 1.5 * height)
    return Scan(grey, dark, sieve(binarise(dark, height), scale, height), colour, scale, height)


def is_negative(image: np.ndarray) -> bool:
    """Whether thin marks are lighter than their surroundings. The median ignores the edges of borders."""
    step = max(1, round((image.shape[0] * image.shape[1] / 40_000) ** 0.5))
    small = to_grey(np.ascontiguousarray(image[::step, ::step]))
    detail = small.astype(np.float32) - cv2.medianBlur(small, 7)
    return bool(np.square(np.maximum(detail, 0)).sum() > 1.5 * np.square(np.minimum(detail, 0)).sum())


def measure(grey: np.ndarray, sieve: Sieve) -> tuple[float, float]:
    """The height of the usual text and of the small text, from the smallest preview that resolves them."""
    scale = 1.0
    while grey.size * scale**2 > PREVIEW_PIXELS:
        scale /= 2
    while True:
        preview = resize(grey, scale)
        guess = max(preview.shape) / 60 + 8
        ink = binarise(darkness(preview, 1.5 * guess), guess)
        marks = sieve(ink, scale, guess)
        stats = Components(marks).stats
        letters = Components(unwebbed(marks, guess)).stats if is_webbed(stats, 9 * guess) else stats
        usual, small = text_height(letters), text_height(letters, 0.15)
        width, tall = stats[1:, 2:4].T
        # Small print blurs into flat dashes, or into a screen, and would leave only its headlines to be measured.
        blurred = width[tall < SMALLEST].sum() > width.sum() / 2
        blurred |= sieve is unscreened and stats[1:, 4].sum() < np.count_nonzero(ink) / 2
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
