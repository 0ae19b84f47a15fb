import cv2
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ocrd_hwsep.arrays.bits import places, swept
from ocrd_hwsep.arrays.components import Components
from ocrd_hwsep.arrays.raster import SWEEPS, distinct_pairs, kernel, morph, quantile

SIDES = st.sampled_from([1, 2, 7, 63, 64, 65, 128, 150])
MASKS = st.builds(
    lambda height, width, share, seed: np.random.default_rng(seed).random((height, width)) < share,
    SIDES,
    SIDES,
    st.sampled_from([0, 0.002, 0.3, 0.5, 0.998, 1]),
    st.integers(0, 99),
)
CHESSBOARD = np.indices((64, 128)).sum(axis=0) % 2 == 0


@given(MASKS)
@example(CHESSBOARD)
@example(CHESSBOARD.T[::-1, ::3])
def test_components_agree_with_opencv(mask):
    count, labels, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    found = Components(mask)
    assert len(found) == count - 1 and np.array_equal(found.stats[1:], stats[1:])
    assert np.array_equal(found.labels(), labels)
    rows, columns = np.nonzero(labels % 2)
    assert np.array_equal(found.pixels(np.arange(count) % 2 == 1), [rows, columns, labels[rows, columns]])
    assert np.array_equal(found.mask(np.arange(count) % 2 == 1), labels % 2)
    assert np.array_equal(places(mask), np.flatnonzero(mask))


@pytest.mark.parametrize("shape", [(0, 0), (0, 5), (5, 0)])
def test_a_mask_without_pixels_has_no_components(shape):
    found = Components(np.zeros(shape, bool))
    assert len(found) == 0 and found.pixels().shape == (3, 0) and found.labels().shape == shape


@pytest.mark.parametrize("operation", SWEEPS)
@given(MASKS, st.sampled_from([0, 1, 5, 64, 200]), st.sampled_from([0, 1, 6, 200]))
def test_packed_morphology_agrees_with_opencv(operation, mask, across, down):
    expected = cv2.morphologyEx(mask.view(np.uint8), operation, kernel(2 * across + 1, 2 * down + 1))
    assert np.array_equal(swept(mask, across, down, SWEEPS[operation]), expected)


@pytest.mark.parametrize("side", [50, 500])
def test_a_dot_grows_to_the_rectangle_with_odd_sides(side):
    mask = np.zeros((side, side), bool)
    mask[25, 25] = True
    assert cv2.boundingRect(morph(mask, cv2.MORPH_DILATE, 20.9, 0.4).view(np.uint8)) == (15, 25, 21, 1)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3) | st.integers(0, 2**31 - 1)), max_size=200))
def test_distinct_pairs_are_sorted_and_lead_back(pairs):
    first, second, pair = distinct_pairs(*np.array(pairs, int).reshape(-1, 2).T)
    assert list(zip(first, second)) == sorted(set(pairs))
    assert list(zip(first[pair], second[pair])) == pairs


@pytest.mark.parametrize("kind", [np.uint8, float])
@given(st.lists(st.integers(0, 255), min_size=1), st.floats(0, 1))
def test_quantile_agrees_with_numpy(kind, values, share):
    assert quantile(np.array(values, kind), share) == pytest.approx(np.quantile(values, share), abs=1e-9)
