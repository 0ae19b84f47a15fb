"""Words on their way from the segmenter to the classifier: as pixels, then as a table."""

from dataclasses import dataclass

import numpy as np


@dataclass(eq=False)
class Patch:
    """Some ink: a boolean mask, cut tight, whose top left corner is at (x, y)."""

    x: int
    y: int
    mask: np.ndarray


@dataclass(eq=False)
class Cutout(Patch):
    """A word's pixels, upright and at working resolution. The words of one line share the frame of x and y."""

    grey: np.ndarray  # uint8, as scanned, in the mask's shape
    dark: np.ndarray  # uint8, 0 on paper however uneven, in the mask's shape
    colour: np.ndarray  # how much red, green and blue the ink absorbs, 0 to 1
    text_height: float  # of the word's block, in the mask's pixels
    line: int  # numbered through the page


@dataclass(eq=False)
class WordTable:
    """What context and votes know of a page's words, one row a word.

    The words of a line are consecutive rows, from left to right. Lengths are in pixels of the image.
    """

    text_height: float  # of the page
    box: np.ndarray  # left, top, right, bottom on the page
    size: np.ndarray  # width and height when upright
    line: np.ndarray  # 0, 1, 2 ... through the page
    region: np.ndarray  # index into the page's regions
    ink: np.ndarray  # number of ink pixels
    components: np.ndarray  # number of connected components
    gap_variance: np.ndarray  # of the horizontal gaps between them
    style: np.ndarray  # a few columns on pen and ink, near each other for words of one origin

    def __len__(self) -> int:
        return len(self.line)
