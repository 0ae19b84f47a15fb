"""Words to named columns."""

from collections.abc import Sequence

import numpy as np

from ..words import Cutout
from . import (
    baseline,
    basic,
    cooccurrence,
    freeman,
    intensity,
    outline,
    regularity,
    repetition,
    runs,
    strokes,
    structural,
    twins,
    zernike,
)
from .family import Family

FAMILIES: dict[str, Family] = {
    "lean-strokes": strokes.LEAN_STROKES,
    "twins": twins.TWINS,
    "kin-regularity": regularity.KIN_REGULARITY,
    "strokes": strokes.STROKES,
    "repetition": repetition.REPETITION,
    "regularity": regularity.REGULARITY,
    "basic": basic.BASIC,
    "zernike": zernike.ZERNIKE,
    "freeman": freeman.FREEMAN,
    "structure": structural.STRUCTURE,
    "block": structural.BLOCK,
    "outline": outline.OUTLINE,
    "crossings": runs.CROSSINGS,
    "runs": runs.RUNS,
    "cooccurrence": cooccurrence.COOCCURRENCE,
    "baseline": baseline.BASELINE,
    "intensity": intensity.INTENSITY,
}


def feature_names(families: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{family}.{name}" for family in families for name in FAMILIES[family].names)


def extract(words: Sequence[Cutout], families: Sequence[str]) -> np.ndarray:
    """One row for each of a page's words, with the columns of `feature_names`."""
    if not words:
        return np.zeros((0, len(feature_names(families))), np.float32)
    return np.hstack([FAMILIES[family].compute(words) for family in families], dtype=np.float32)
