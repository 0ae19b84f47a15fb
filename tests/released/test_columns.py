"""Stored models depend on what the project's own families and learned contexts compute. `RELEASED` holds that."""

from pathlib import Path

import numpy as np
import pytest

from ocrd_hwsep.lines.words import Cutout, WordTable
from ocrd_hwsep.model.methods import CONTEXTS, extract

RELEASED = Path(__file__).parents[1] / "data" / "released-columns.npz"


def drawn_word(number):
    """Rings that differ in size, slant and darkness. No library draws them, so they never change."""
    height = 22 + 9 * (number % 3)
    y, x = np.mgrid[:height, : 5 * height] / height
    letter, across = np.divmod(x + 0.05 * number * (y - 0.5), 0.83)
    ring = np.hypot((across - 0.4) / 0.3, (y - 0.5) / (0.33 + 0.08 * np.sin(1.7 * letter + number)))
    dark = ((150 + 8 * number) * np.exp(-np.square((ring - 1) / (0.25 + 0.08 * np.cos(9 * x))))).astype(np.uint8)
    colour = np.array([0.8, 0.7, 0.8 - 0.05 * number])
    return Cutout(230 * (number % 4), 60 * (number // 4), dark > 70, 255 - dark, dark, colour, 24.0, number // 4)


def columns_of(name):
    words = [drawn_word(number) for number in range(12)]
    if name not in CONTEXTS:
        return extract(words, [name])
    box = np.array([(w.x, w.y, w.x + w.mask.shape[1], w.y + w.mask.shape[0]) for w in words])
    table = WordTable.of(words, box, np.arange(12) // 8, 0.5, 24.0)
    odds = np.exp(3 * np.sin(np.arange(60).reshape(12, 5)))
    context = CONTEXTS[name].columns(table, odds / odds.sum(axis=1, keepdims=True))
    return np.column_stack([context, table.ink, table.components, table.gap_variance])


@pytest.mark.parametrize(
    "name", ["strokes", "repetition", "regularity", "stacked", "lean-strokes", "twins", "kin-regularity", "contrast"]
)
def test_the_columns_are_those_that_were_released(name):
    with np.load(RELEASED) as released:
        columns = columns_of(name)
        # OpenCV 4 and 5 interpolate differently, so there are values for each.
        expected = min(released[name], key=lambda values: np.abs(values - columns).sum())
    assert columns == pytest.approx(expected, rel=1e-3, abs=1e-3)
