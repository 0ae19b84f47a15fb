"""What parts columns: rules, and white strips."""

import cv2
import numpy as np

from ....arrays.raster import kernel, morph, pool

CELLS = 4  # to a text height
# Least width and length in text heights, and most ink as a share of the text's. A narrow gutter must be long and clean.
GUTTERS = ((1.6, 16, 0.15), (0.3, 26, 0.03))
SURE = 24  # text heights: a shorter gap may be the pause in a few lines of verse
COLUMN = 9  # text heights: a narrower strip of text is a list's numbers or a table's figures, and stays with its line
DENSE = 0.28  # the share of a column that its lines cover


def coarse_step(height: float) -> int:
    return max(1, round(height / CELLS))


def separators(ink: np.ndarray, dividers: np.ndarray | None, height: float, strict: bool = False) -> np.ndarray:
    """What no line crosses, `coarse_step` times smaller: vertical rules and gutters.

    Inside a given region, which is likely to be one column, be `strict`: it takes a long gutter and full columns.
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
    cover = solid * np.uint8(255)
    for width, length, ink in GUTTERS:
        length = max(length, SURE) if strict else length
        share = cv2.blur(cover, (1, int(length * unit) | 1), borderType=cv2.BORDER_CONSTANT)
        sides = np.minimum(column_ahead(share, unit, strict), column_ahead(share[:, ::-1], unit, strict)[:, ::-1])
        valley = (share < cv2.convertScaleAbs(sides, alpha=ink)) & (sides > int(255 * DENSE))
        valley = morph(valley, cv2.MORPH_OPEN, width * unit, 1)
        if valley.any():
            # The measure fades towards a gutter's ends: follow the white from there.
            onward = morph(valley, cv2.MORPH_DILATE, 1, length * unit)
            found |= valley | (onward & morph(~solid, cv2.MORPH_OPEN, 1, 6 * unit))
    return found & ~solid


def column_ahead(share: np.ndarray, unit: float, strict: bool) -> np.ndarray:
    """How much the densest column within reach to the right covers: at its thinnest if `strict`, else on average."""
    if strict:
        column = cv2.blur(share, (int(4 * unit), 1), anchor=(0, 0), borderType=cv2.BORDER_CONSTANT)
        column = cv2.erode(column, kernel((COLUMN - 4) * unit, 1), anchor=(0, 0), borderValue=0)
    else:
        column = cv2.blur(share, (int(COLUMN * unit) | 1, 1), borderType=cv2.BORDER_CONSTANT)
    return cv2.dilate(column, kernel((COLUMN + 1) * unit, 1), anchor=(0, 0))
