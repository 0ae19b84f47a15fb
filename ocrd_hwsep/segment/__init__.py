"""Ink to lines and words.

A segmenter takes the boolean ink of one upright block and its text height. It returns the lines from top to
bottom, each a list of words from left to right, none of them empty.
"""

from collections.abc import Callable

import numpy as np

from ..arrays.patch import Patch
from ..runtime.moved import moved

Segmenter = Callable[[np.ndarray, float], list[list[Patch]]]

__getattr__ = moved(__name__, "model.methods", "SEGMENTERS")
