"""Halftone screens and grain: thousands of dots that would pass for tiny text, and take minutes to classify."""

from collections.abc import Callable

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import kernel, morph
from ..errors import InputError
from .height import text_height

CROWDED = 6_000  # components; with fewer, whatever is not text is left to the classifier
MAX_COMPONENTS = 500_000
TILE = 24  # in heights of the page's usual component
CELLS = 3  # to such a height


def without_screens(ink: np.ndarray) -> np.ndarray:
    """The ink of a crowded page, without the parts that leave no paper free and form no lines in either direction."""
    if corners(ink) <= CROWDED or len(marks := Components(ink)) < CROWDED:
        return ink
    count, size = len(marks), text_height(marks.stats) or 4.0
    tiles = max(1, round(ink.shape[1] / (TILE * size))), max(1, round(ink.shape[0] / (TILE * size)))
    cells = tiles[0] * TILE * CELLS, tiles[1] * TILE * CELLS
    cover = cv2.resize(ink * np.uint8(255), cells, interpolation=cv2.INTER_AREA)

    def by_tile(image: np.ndarray) -> np.ndarray:
        return cv2.resize(image.astype(np.float32), tiles, interpolation=cv2.INTER_AREA)

    level, upright = (by_tile(stripes(cover, along)) for along in ((1, 0), (0, 1)))
    free = by_tile(cv2.dilate(cover, kernel(1.5 * CELLS, 1.5 * CELLS)) == 0)
    screen = (free < 0.04) & (np.maximum(level, upright) < 1.3 * np.minimum(level, upright) + 0.5)
    if screen.any():
        screen &= coherence(cover, by_tile) < 0.3  # the lines of a skewed page run in neither direction
    # Lone tiles are dense writing; the gaps in a picture are its highlights.
    screen = morph(screen & (cv2.blur(screen.astype(np.float32), (3, 3)) > 0.4), cv2.MORPH_CLOSE, 3, 3)
    if screen.any():
        ink = ink & ~cv2.resize(screen.view(np.uint8), ink.shape[::-1], interpolation=cv2.INTER_NEAREST).view(bool)
        count = len(Components(ink))
    if count > MAX_COMPONENTS:
        raise InputError(f"the image has {count:,} separate marks, more than the limit of {MAX_COMPONENTS:,}")
    return ink


def corners(ink: np.ndarray) -> int:
    """Estimate the number of top left corners, of which each component has one or more."""
    # Evenly spaced rows could all miss those of a screen.
    rows = np.random.default_rng(0).integers(len(ink), size=len(ink) // 8)
    row, above = ink[rows], ink[rows - 1]
    return 8 * int(np.count_nonzero(row[:, 1:-1] > (row[:, :-2] | above[:, :-2] | above[:, 1:-1] | above[:, 2:])))


def stripes(cover: np.ndarray, along: tuple[int, int]) -> np.ndarray:
    """How much the ink varies across a direction once it is smeared along it."""
    smeared = cv2.blur(cover.astype(np.float32), (1 + 8 * CELLS * along[0], 1 + 8 * CELLS * along[1]))
    return np.abs(smeared - cv2.blur(smeared, (1 + 2 * CELLS * along[1], 1 + 2 * CELLS * along[0])))


def coherence(cover: np.ndarray, by_tile: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """For each tile, from 0 to 1, how much the edges of the blurred ink agree on one direction."""
    soft = cv2.GaussianBlur(cover.astype(np.float32), (0, 0), 0.5 * CELLS)
    across, down = cv2.Sobel(soft, -1, 1, 0), cv2.Sobel(soft, -1, 0, 1)
    xx, yy, xy = by_tile(across * across), by_tile(down * down), by_tile(across * down)
    return np.hypot(xx - yy, 2 * xy) / (xx + yy + 100)
