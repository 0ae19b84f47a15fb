"""Bilevel co-occurrence and 2 by 2 grams at four distances, after Zheng et al."""

from collections.abc import Sequence

import numpy as np

from ...clean.scan import TEXT_HEIGHT_AT_300_DPI
from ...features.family import Family
from ...lines.words import Cutout

DISTANCES = (1, 2, 4, 8)  # pixels at 300 dpi
# A gram's bits are its top left, top right, bottom left and bottom right corner. A pair of pixels is two of them.
PAIRS = {"horizontal": 0b0011, "vertical": 0b0101, "falling": 0b1001, "rising": 0b0110}
GRAMS = np.arange(1, 16)
HOLDS_PAIR = np.array([(GRAMS & pair) == pair for pair in PAIRS.values()]).T
NAMES = tuple(f"{name}_at_{d}" for d in DISTANCES for name in (*PAIRS, *(f"gram_{gram:04b}" for gram in GRAMS)))


def _gram_counts(word: Cutout, distance: int) -> np.ndarray:
    step = max(1, round(distance * word.text_height / TEXT_HEIGHT_AT_300_DPI))
    ink = np.zeros(np.add(word.mask.shape, 2 * step), np.uint8)
    ink[step:-step, step:-step] = word.mask
    across = ink[:, :-step] + 2 * ink[:, step:]
    return np.bincount((across[:-step] + 4 * across[step:]).ravel(), minlength=16)[GRAMS]


def compute(words: Sequence[Cutout]) -> np.ndarray:
    """Pairs of ink as a share of the ink; each gram as a share of all that hold ink."""
    counts = np.array([[_gram_counts(word, distance) for distance in DISTANCES] for word in words])
    ink = counts[..., GRAMS & 1 == 1].sum(axis=2, keepdims=True)
    pairs, grams = counts @ HOLDS_PAIR / ink.clip(min=1), counts / counts.sum(axis=2, keepdims=True).clip(min=1)
    return np.concatenate([pairs, grams], axis=2).reshape(len(words), -1)


COOCCURRENCE = Family(NAMES, compute)
