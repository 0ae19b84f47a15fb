from math import factorial

import numpy as np
import pytest
from pytest import approx
from stages import cutout, drawn, filled

from ocrd_hwsep.model.methods import FAMILIES, extract, feature_names

SIZES = {"basic": 11, "zernike": 105, "freeman": 128, "structure": 11, "block": 5, "outline": 14}
SIZES |= {"crossings": 10, "runs": 26, "cooccurrence": 76, "baseline": 8, "intensity": 9}


def measured(family, mask, text_height=25.0, grey=None):
    return dict(zip(FAMILIES[family].names, FAMILIES[family].compute([cutout(mask, text_height, grey)])[0]))


def assert_has(values, **expected):
    assert {name: values[name] for name in expected} == approx(expected, abs=1e-9)


@pytest.mark.parametrize("family", SIZES)
def test_odd_words_give_finite_rows_that_do_not_depend_on_each_other(family):
    random = np.random.default_rng(0).random((30, 70)) < 0.4
    masks = [drawn("#"), drawn("####"), drawn("# # #"), np.ones((9, 9), bool), np.zeros((3, 4), bool), random, random.T]
    words = [cutout(mask, height) for mask in masks for height in (2.0, 25.0)]
    together = extract(words, [family])
    assert together.shape == (len(words), SIZES[family]) == (len(words), len(set(feature_names([family]))))
    assert np.isfinite(together).all()
    assert together == approx(np.vstack([extract([word], [family]) for word in words]), abs=1e-6)


def test_basic_features_of_a_rectangle_and_a_diagonal():
    values = measured("basic", np.ones((10, 20), bool), 10)
    assert_has(values, width=2, height=1, width_height_ratio=2, surface=2, pixel_average=1, centre_x=0.5, centre_y=0.5)
    assert_has(values, inertia_xx=(20**2 - 1) / 1200, inertia_yy=(10**2 - 1) / 1200, inertia_xy=0, orientation=0)
    assert_has(measured("basic", np.eye(8, dtype=bool)), orientation=np.pi / 4, pixel_average=1 / 8)


def test_zernike_moments_agree_with_the_formula():
    mask = np.random.default_rng(1).random((23, 58)) < 0.3
    radius = np.hypot(23, 58) / 2
    y, x = (np.argwhere(mask) - (11, 28.5)).T / radius
    r, theta = np.hypot(x, y), np.arctan2(y, x)
    for name, value in measured("zernike", mask).items():
        part, p, q = (int(each) if each.isdigit() else each for each in name.split("_"))
        radial = sum(
            (-1) ** m
            * factorial(p - m)
            / (factorial(m) * factorial((p - 2 * m + q) // 2) * factorial((p - 2 * m - q) // 2))
            * r ** (p - 2 * m)
            for m in range((p - q) // 2 + 1)
        )
        moment = (p + 1) / np.pi * np.sum(radial * np.exp(-1j * q * theta)) / radius**2
        assert value == approx(getattr(moment, part), abs=1e-9), name


def test_zernike_moments_of_a_square_are_its_integrals():
    values = measured("zernike", np.ones((300, 300), bool))
    assert (values["real_0_0"], values["real_2_0"]) == approx((2 / np.pi, -2 / np.pi), abs=1e-4)
    assert_has(values, real_1_1=0, imag_1_1=0, real_2_2=0)


def test_freeman_codes_of_a_rectangle_run_along_its_sides():
    steps = FAMILIES["freeman"].compute([cutout(np.ones((4, 16), bool))]).reshape(2, 8, 8) * 36
    expected = np.zeros((2, 8, 8))
    expected[0, :, 4] = [1, 2, 2, 2, 2, 2, 2, 2]  # west along the top
    expected[1, :, 0] = [2, 2, 2, 2, 2, 2, 2, 1]  # east along the bottom
    expected[:, 0, 6], expected[:, 7, 2] = (2, 1), (1, 2)  # south on the left, north on the right
    assert steps == approx(expected)


def test_freeman_codes_of_a_rising_stroke():
    codes = FAMILIES["freeman"].compute([cutout(np.eye(8, dtype=bool)[::-1])]).reshape(16, 8).sum(axis=0)
    assert codes == approx([0, 0.5, 0, 0, 0, 0.5, 0, 0])


def test_structure_of_a_dot_inside_a_corner():
    mask = drawn("#... #.## #... ####")
    values = measured("structure", mask, 2)
    assert_has(values, density=9 / 16, overlap=2 / 16, projection_variance=np.var([4, 1, 2, 2]) / 4)
    assert_has(values, component_width_mean=1.5, component_width_variance=0.25, component_height_mean=1.25)
    assert_has(values, component_aspect_mean=1.5, component_area_mean=2.25, component_area_variance=1.75**2)
    assert_has(measured("block", mask[:, :3], 2), width=1.5, height=2, aspect=0.75, area=3, components=2)


def test_outline_of_a_body_with_ascender_and_descender():
    values = measured("outline", drawn("#.... #.... ##### ##### ##### ....#"))
    assert_has(values, ascender_ratio=2 / 3, descender_ratio=1 / 3, profile_area_ratio=10 / 6 / 4)
    assert_has(values, vertical_distribution=4 / 15, profile_derivative=0.8, component_density_mean=0.6)


def test_hu_moments_of_a_rectangle():
    xx, yy = (20**2 - 1) / 12 / 200, (10**2 - 1) / 12 / 200
    assert_has(measured("outline", np.ones((10, 20), bool)), hu_1=xx + yy, hu_2=xx - yy, hu_3=0, hu_7=0)


def test_crossings_of_three_bars():
    values = measured("crossings", drawn("#.#.# #.#.#"))
    assert_has(values, horizontal_3=1, horizontal_2=1 / 16, horizontal_4=1 / 16)
    assert_has(values, vertical_0=0.4 + 0.6 / 16, vertical_1=0.6 + 0.4 / 16)


def test_runs_follow_each_direction():
    falling = measured("runs", np.eye(3, dtype=bool), 1 / 0.15)  # a bin to the pixel
    assert_has(falling, falling_3=1, rising_1=1, horizontal_1=1, vertical_1=1)
    assert_has(measured("runs", np.eye(3, dtype=bool)[::-1], 1 / 0.15), rising_3=1, falling_1=1)
    assert_has(measured("runs", drawn("# # #"), 1 / 0.15), vertical_3=1, rising_1=1, falling_1=1)
    values = measured("runs", drawn("###.# #...."), 5)
    assert_has(values, length_mean=1 / 3, length_max=0.6, number_mean=1.5, number_variance=0.25, number_max=2)


def test_cooccurrence_and_grams_of_a_dash():
    values = measured("cooccurrence", drawn("####"))
    assert_has(values, horizontal_at_1=3 / 4, horizontal_at_2=2 / 4, horizontal_at_4=0, vertical_at_1=0)
    assert_has(values, gram_0011_at_1=0.3, gram_1100_at_1=0.3, gram_0001_at_1=0.1, gram_1111_at_1=0)
    assert_has(measured("cooccurrence", np.eye(4, dtype=bool)), falling_at_1=3 / 4, rising_at_1=0)
    assert measured("cooccurrence", np.ones((2, 8), bool), 50) == approx(values)


def test_baseline_profile():
    values = measured("baseline", drawn("#...... #....#. ####.## ......#"), 2)
    assert_has(values, position=2.5 / 4, ink=3, above=1, below=0.5, parts=2, part_mean=1.5, part_variance=0.25)
    assert_has(values, part_mean_to_variance=1.5 / 0.26)


def test_texture_statistics_of_a_black_third():
    values = measured("intensity", filled([(0, 0, 6, 9)], (9, 18)))
    entropy = np.log2(3) - 2 / 3
    assert_has(values, mean=2 / 3, deviation=2**0.5 / 3, smoothness=2 / 11, third_moment=-2 / 27, uniformity=5 / 9)
    assert_has(values, entropy=entropy, local_range=2 / 18, local_entropy=entropy / 2)
    assert values["local_deviation"] == approx(2 / 18 * 2**0.5 / 3, abs=1e-6)
