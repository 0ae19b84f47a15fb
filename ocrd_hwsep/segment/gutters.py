"""What parts columns: rules, and white strips."""

import cv2
import numpy as np

from ..raster import kernel, morph, pool

CELLS = 4  # to a text height
# Least width and length in text heights, and most ink as a share of the text's. A narrow gutter must be long and clean.
GUTTERS = ((1.6, 16, 0.15), (0.3, 26, 0.03))
COLUMN = 9  # text heights: a narrower strip of text is a list's numbers or a table's figures, and stays with its line
DENSE = 0.28  # the share of a column that its lines cover


def coarse_step(height: float) -> int:
    return max(1, round(height / CELLS))


def separators(ink: np.ndarray, dividers: np.ndarray | None, height: float, strict: bool = False) -> np.ndarray:
    """What no line crosses, `coarse_step` times smaller: vertical rules and gutters.

    Inside a region, which is likely to be one column, be `strict`: the text on each side must be full all across.
    """
    step = coarse_step(height)
    found = gutters(pool(ink, step), height / step, strict)
    return found if dividers is None else found | pool(dividers, step)


def gutters(text: np.ndarray, unit: float, strict: bool) -> np.ndarray:
    """Strips with far less ink than the text on both sides. A flourish or an initial may reach into them."""
    found = np.zeros_like(text)
    if len(text) < 8 * unit or text.shape[1] < COLUMN * unit:
        return found
    solid = morph(text, cv2.MORPH_CLOSE, 0.6 * unit, 1)
    cover, reach = solid * np.uint8(255), np.ones((1, round((COLUMN + 1) * unit)), np.uint8)
    for width, length, ink in GUTTERS:
        share = cv2.blur(cover, (1, int(length * unit) | 1), borderType=cv2.BORDER_CONSTANT)
        column = cv2.blur(share, (int((4 if strict else COLUMN) * unit) | 1, 1), borderType=cv2.BORDER_CONSTANT)
        if strict:
            column = cv2.erode(column, kernel((COLUMN - 4) * unit, 1), borderValue=0)
        sides = np.minimum(*(cv2.dilate(column, reach, anchor=(end, 0)) for end in (0, reach.size - 1)))
        valley = (share < cv2.convertScaleAbs(sides, alpha=ink)) & (sides > int(255 * DENSE))
        valley = morph(valley, cv2.MORPH_OPEN, width * unit, 1)
        if valley.any():
            # The measure fades towards a gutter's ends: follow the white from there.
            onward = morph(valley, cv2.MORPH_DILATE, 1, length * unit)
            found |= valley | (onward & morph(~solid, cv2.MORPH_OPEN, 1, 6 * unit))
    return found & ~solid
