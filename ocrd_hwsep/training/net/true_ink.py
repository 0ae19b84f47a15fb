"""Which ink of a real page its outlines mean. They take in rules, and leave out what shows through the leaf."""

import cv2
import numpy as np

from ...arrays.raster import morph
from ...layout import leaves_of
from ..pages import LabelledPage, filled

RULES = (151, 1), (1, 91)  # pixels of a plate, wide and tall: no stroke of a letter runs straight so far
FAINT = 0.5  # of the darkness of a page's print
FEWEST_LINES = 5  # of print, that show how dark it is


def unruled(dark: np.ndarray) -> np.ndarray:
    """Darkness without ruled lines, also those that are a little askew."""
    inked, ruled = dark > 0.15, np.zeros(dark.shape, bool)
    for width, height in RULES:
        grown = morph(inked, cv2.MORPH_DILATE, *((1, 3) if width > height else (3, 1)))
        ruled |= morph(np.pad(grown, 1), cv2.MORPH_OPEN, width, height)[1:-1, 1:-1]
    # What is thicker is dense writing.
    return dark * (~ruled | morph(ruled, cv2.MORPH_OPEN, 9, 9))


def too_faint(page: LabelledPage, dark: np.ndarray) -> np.ndarray:
    """Where print cannot lie that nobody has labelled: a page is printed with one ink, and none here is as dark."""
    lines = [leaf for region in page.regions for leaf in leaves_of(region)]
    printed = [line.polygon for line in lines if line.label and line.label.route == "print"]
    if len(printed) < FEWEST_LINES or page.tiled:
        return np.zeros(dark.shape, bool)
    darkest, outlined = cv2.dilate(dark, np.ones((11, 31))), filled(page, [line.polygon for line in lines])
    return (darkest < FAINT * np.median(darkest[filled(page, printed)])) & ~outlined
