"""Ink to lines and words.

A segmenter takes the boolean ink of one upright block and its text height. It returns the lines from top to
bottom, each a list of words from left to right, none of them empty.
"""

from collections.abc import Callable

import numpy as np

from ..words import Patch

Segmenter = Callable[[np.ndarray, float], list[list[Patch]]]

SEGMENTERS: dict[str, Segmenter] = {}
