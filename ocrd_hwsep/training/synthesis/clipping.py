"""A few lines of a real page, mirrored, sheared and stretched: real ink in a script that nobody has seen.

Short texts give repetition little to compare, and whole pages would never teach that.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...arrays.raster import pixels_of
from ..pages import LabelledPage
from .scanner import warped, writing_of
from .text import pick

WIDTHS, HEIGHTS = (14, 60), (4, 30)  # in letter heights
GRID = 4  # pixels between the points that a clipping can be centred on


def clip(rng: Generator, page: LabelledPage, size: float) -> LabelledPage:
    """A window round some of the writing of a page whose letters are `size` pixels high."""
    rows, columns = pixels_of(writing_of(page)[::GRID, ::GRID])
    whole = np.array(page.truth.shape[::-1])
    centre = GRID * np.array([columns[n := rng.integers(len(rows))], rows[n]]) if len(rows) else whole / 2
    extent = np.minimum(size * np.exp(rng.uniform(*np.log([WIDTHS, HEIGHTS]).T)), whole)
    centre = centre.clip(extent / 2, whole - extent / 2)
    mirror = np.diag(pick(rng, [(1, 1), (1, 1), (-1, 1), (1, -1), (-1, -1)]))
    shape = np.array([[np.exp(rng.normal(0, 0.1)), rng.normal(0.05, 0.15) * (rng.random() < 0.5)], [0, 1]])
    linear = mirror @ shape
    width, height = np.ceil(extent * (shape[0, 0], 1)).astype(int).tolist()
    page = replace(page, marks=[], all_marks=())
    return warped(page, np.c_[linear, np.round((width / 2, height / 2) - linear @ centre)], (width, height))
