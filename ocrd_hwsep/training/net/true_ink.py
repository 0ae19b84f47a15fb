"""Which ink of a real page its outlines mean. They take in rules, and leave out what shows through the leaf."""

from collections.abc import Iterable
from functools import cached_property

import cv2
import numpy as np

from ...arrays.raster import morph
from ...images.tone import to_grey
from ...layout import Segment, leaves_of
from ..pages import LabelledPage, filled
from ..synthesis.scanner import darkness

# In pixels of a plate.
WIDEST_STROKE = 15
RULES = (151, 1), (1, 91)  # wide and tall: no stroke of a letter runs straight so far

FAINT = 0.5  # of the darkness of a page's print
FEWEST_LINES = 5  # of print, that show how dark it is


class TrueInk:
    """Of a page at the scale of its plate."""

    def __init__(self, page: LabelledPage) -> None:
        self.page, self.dark = page, darkness(to_grey(page.image), WIDEST_STROKE)

    @cached_property
    def strokes(self) -> np.ndarray:
        """The darkness without ruled lines, also those that are a little askew."""
        inked, ruled = self.dark > 0.15, np.zeros(self.dark.shape, bool)
        for width, height in RULES:
            grown = morph(inked, cv2.MORPH_DILATE, *((1, 3) if width > height else (3, 1)))
            ruled |= morph(np.pad(grown, 1), cv2.MORPH_OPEN, width, height)[1:-1, 1:-1]
        # What is thicker is dense writing.
        return self.dark * (~ruled | morph(ruled, cv2.MORPH_OPEN, 9, 9))

    @cached_property
    def too_faint(self) -> np.ndarray:
        """Where print cannot lie that nobody has labelled: a page is printed with one ink, and none here is as dark."""
        lines = [leaf for region in self.page.regions for leaf in leaves_of(region)]
        printed = outlines_of_print(lines)
        if len(printed) < FEWEST_LINES or self.page.tiled:
            return np.zeros(self.dark.shape, bool)
        darkest = cv2.dilate(self.dark, np.ones((11, 31)))
        outlined = filled(self.page, [line.polygon for line in lines])
        return (darkest < FAINT * np.median(darkest[filled(self.page, printed)])) & ~outlined


def outlines_of_print(lines: Iterable[Segment]) -> list[np.ndarray]:
    return [line.polygon for line in lines if line.label and line.label.route == "print"]
