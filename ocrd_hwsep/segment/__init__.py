"""Ink to lines and words.

A segmenter takes the boolean ink of one upright block and its text height. It returns the lines from top to
bottom, each a list of words from left to right, none of them empty.
"""

from collections.abc import Callable

import numpy as np

from ..words import Patch
from . import blocking, dilation, kalman, rlsa, strings

Segmenter = Callable[[np.ndarray, float], list[list[Patch]]]

SEGMENTERS: dict[str, Segmenter] = {
    "kalman": kalman.segment,
    "double-rlsa": rlsa.segment,
    "pseudo-lines": strings.segment,
    "dilation": dilation.segment,
    "word-blocks": blocking.segment,
}
