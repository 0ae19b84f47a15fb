"""Cutting a line's ink into words."""

import numpy as np

from ..arrays.patch import Patch, patch_of, patches_of
from ..arrays.raster import quantile
from .letters import Letters

SPACES = (0.15, 0.6)  # heights: a narrower gap is never a space, and a wider one always
LETTERS = 2  # in one height of ink along a line
LONGEST = 9  # heights, of a word that has a gap to be cut at
OTHER_KIND = 0.7  # by how much the leaning must change from one letter to the next


def cut_at_gaps(letters: Letters, height: float) -> list[Patch]:
    """The words from left to right: they end at spaces, and where the kind changes."""
    (order,) = (letters.left <= letters.right).nonzero()
    if len(order) < 2:
        return [patch_of(letters.rows, letters.columns)] if len(letters.rows) else []
    order = order[letters.left[order].argsort(kind="stable")]
    starts, ends, leaning = letters.left[order], np.maximum.accumulate(letters.right[order]), letters.leaning[order]
    gaps = (starts[1:] - ends[:-1] - 1) / height
    space = (gaps > narrowest_space(gaps, (ends[-1] - starts[0]) / height)) | (
        np.abs(leaning[1:] - leaning[:-1]) > OTHER_KIND
    )
    breaks = space.nonzero()[0].tolist()
    for first, last in zip([0, *(each + 1 for each in breaks)], [*breaks, len(gaps)]):
        if (length := (ends[last] - starts[first]) / height) > LONGEST:
            space[first + np.argsort(-gaps[first:last])[: int(2 * length / LONGEST)]] = True
    # Dots and accents go to the word that they stand nearest to.
    word = np.searchsorted((starts[1:] + ends[:-1])[space] / 2, letters.centre)
    word[order[0]], word[order[1:]] = 0, space.cumsum()
    return patches_of(letters.rows, letters.columns, word.take(letters.component))


def narrowest_space(gaps: np.ndarray, length: float) -> float:
    """The usual gap, which lies between two letters, and half of a wide one. Joined letters have a gap of 0."""
    joins = int(LETTERS * (length - gaps.clip(0).sum())) - len(gaps)
    gaps = np.pad(gaps, (0, max(joins, 0)))
    return min(max(quantile(gaps, 0.4) + quantile(gaps, 0.95) / 2, SPACES[0]), SPACES[1])
