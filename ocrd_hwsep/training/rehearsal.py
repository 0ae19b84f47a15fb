"""A coarse sample of the training words, kept in the model so that adapting it needs no corpus."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays.raster import members
from ..errors import InputError
from ..layout import CLASSES, NOWHERE, ROUTE_OF
from .examples import UNKNOWN, Examples

LEVELS = 16  # values a column: two fit into a byte
MOST_BYTES = 1_150_000
MOST_ROWS = 12_000
ARRAYS = "rehearsal_codes", "rehearsal_levels", "rehearsal_classes"


def rehearsal(examples: Sequence[Examples], seed: int = 0) -> dict[str, np.ndarray]:
    """Entries for `Model.arrays`. Every page gives about as many words, since variety is what must be remembered."""
    random = np.random.default_rng(seed)
    places = []
    for number, page in enumerate(examples):
        known = np.flatnonzero(page.classes != UNKNOWN)
        for same in members(ROUTE_OF[page.classes[known]]):
            rows = random.permutation(known[same])
            pace = 8 if ROUTE_OF[page.classes[rows[0]]] == NOWHERE else 1
            places += [(pace * (turn + random.random()), number, row) for turn, row in enumerate(rows[:500])]
    width = examples[0].columns.shape[1]
    chosen = sorted(places)[: min(MOST_ROWS, 2 * MOST_BYTES // width)]
    columns = np.array([examples[number].columns[row] for _, number, row in chosen])
    classes = np.array([examples[number].classes[row] for _, number, row in chosen], np.int8)
    # The outer levels stand for fewer rows, so that the tails of a column keep their length.
    shares = (1 - np.cos(np.pi * (np.arange(LEVELS) + 0.5) / LEVELS)) / 2
    levels = np.quantile(columns, shares, axis=0).astype(np.float32)
    return dict(zip(ARRAYS, (_packed(columns, levels), levels, classes)))


def extended(arrays: Mapping[str, np.ndarray], columns: np.ndarray, classes: np.ndarray) -> dict[str, np.ndarray]:
    packed, levels, known = (arrays[name] for name in ARRAYS)
    more = np.vstack([packed, _packed(columns, levels)]), levels, np.r_[known, classes].astype(np.int8)
    return {**arrays, **dict(zip(ARRAYS, more))}


def _packed(columns: np.ndarray, levels: np.ndarray) -> np.ndarray:
    codes = np.pad(_codes(columns, levels), ((0, 0), (0, columns.shape[1] % 2)))
    return codes[:, ::2] << 4 | codes[:, 1::2]


def _codes(columns: np.ndarray, levels: np.ndarray) -> np.ndarray:
    return np.array([columns > edge for edge in (levels[1:] + levels[:-1]) / 2]).sum(axis=0).astype(np.uint8)


def coarsened(columns: np.ndarray, arrays: Mapping[str, np.ndarray]) -> np.ndarray:
    """Other rows at the same levels, so that nothing can tell them from rehearsal words by their precision."""
    levels = arrays["rehearsal_levels"].astype(np.float32)
    return np.take_along_axis(levels, _codes(columns, levels).astype(np.intp), axis=0)


def recall(arrays: Mapping[str, np.ndarray], width: int) -> tuple[np.ndarray, np.ndarray]:
    """The rehearsal words' rows of `width` columns, and their classes."""
    if not all(name in arrays for name in ARRAYS):
        raise InputError("the model keeps no sample of its training words, which adapting needs; train it again")
    packed, levels, classes = (arrays[name] for name in ARRAYS)
    shapes = (classes.size, (width + 1) // 2), (LEVELS, width), (classes.size,)
    sound = packed.dtype == np.uint8 and np.isfinite(levels).all() and np.isin(classes, range(len(CLASSES))).all()
    if not (sound and classes.size and (packed.shape, levels.shape, classes.shape) == shapes):
        raise InputError("inconsistent model: its sample of training words is damaged")
    codes = np.stack([packed >> 4, packed & 15], axis=2).reshape(len(packed), -1)[:, :width]
    return np.take_along_axis(levels.astype(np.float32), codes.astype(np.intp), axis=0), classes.astype(int)
