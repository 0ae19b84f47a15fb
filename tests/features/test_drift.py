import numpy as np
import pytest

from ocrd_hwsep.features import drift


def bars(apart=6.0, width=1.2, shift=0.0):
    """Two soft upright strokes in the middle of a tile of 40 by 40."""
    x = np.arange(40) - 20 - shift
    row = sum(np.exp(-0.5 * np.square((x - middle) / width)) for middle in (-apart / 2, apart / 2))
    return np.tile(200 * row, (40, 1)).astype(np.uint8)


def compared(other):
    columns = drift.drift(np.hstack([bars(), other]), np.array([20.0, 60]), np.array([20.0, 20]), np.array([1, 0]))
    return {name: column[0] for name, column in zip(drift.NAMES, columns, strict=True)}


def test_a_shape_that_lies_elsewhere_has_not_drifted():
    assert compared(bars(shift=0.6))["exact"]


@pytest.mark.parametrize("moved", [0.3, 0.5])
def test_drift_is_the_squared_distance_that_strokes_have_moved(moved):
    found = compared(bars(apart=6 + 2 * moved))
    assert np.exp(found["drift_x"] / 2) == pytest.approx(moved, rel=0.25)
    assert not found["exact"] and found["drift_to_swell"] > 1


def test_heavier_ink_is_swell_and_not_drift():
    assert compared(bars(width=1.6))["drift_to_swell"] < 0
