import cv2
import numpy as np
import pytest
from drawing import write

from ocrd_hwsep.features import repetition, strokes
from ocrd_hwsep.lines.words import Cutout
from ocrd_hwsep.model.methods import FAMILIES

OWN = ("lean-strokes", "twins", "kin-regularity", "strokes", "repetition", "regularity")


def cutout(mask, x=0, y=0, line=0, level=200, colour=(0.8, 0.8, 0.8)):
    left, top, width, height = cv2.boundingRect(mask.view(np.uint8))
    mask = np.ascontiguousarray(mask[top : top + height, left : left + width])
    dark = mask * np.uint8(level)
    return Cutout(x + left, y + top, mask, 255 - dark, dark, np.array(colour), 20.0, line)


def named(family, words):
    return dict(zip(FAMILIES[family].names, FAMILIES[family].compute(words).T, strict=True))


def scribble(seed):
    random, mask = np.random.default_rng(seed), np.zeros((24, 90), np.uint8)
    for left in range(0, 88, 22):
        cv2.polylines(mask, [random.integers((left + 2, 2), (left + 17, 22), (5, 2)).astype(np.int32)], False, 1, 2)
    return mask.view(bool)


def boxes(height=20):
    mask = np.zeros((height, 12 * height), bool)
    write(mask, 0, 0, [12], height)
    return mask


@pytest.mark.parametrize("family", OWN)
@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (200, 1), (60, 60), (12, 40_000)])
def test_any_blot_has_finite_features(family, shape):
    assert np.isfinite(list(named(family, [cutout(np.ones(shape, bool))]).values())).all()


def test_binary_patterns_of_a_bar():
    image = np.zeros((9, 9), np.uint8)
    image[4] = 200
    (code,) = strokes.binary_patterns(image, np.array([4 * 9 + 4]), 2, 100)
    assert code == 0b00010001  # right and left
    assert strokes.ARMS[[0, code, 0b01010101, 0b11000001]].tolist() == [0, 2, 4, 1]


def test_upright_bars_have_level_gradients_and_slanted_ones_are_asymmetric():
    y, x = np.mgrid[:24, :120]
    features = named("strokes", [cutout(x % 12 < 4), cutout((x + y) % 12 < 4)])
    assert features["axis_0"][0] > 0.75 and features["axis_4"][1] > 0.6
    assert features["asymmetry"][0] < 0.1 < 1.2 < features["asymmetry"][1]


def test_stroke_features_ignore_contrast_and_the_other_words():
    alone = strokes.compute([cutout(scribble(0))])
    assert np.allclose(strokes.compute([cutout(scribble(0), level=50)]), alone)
    among = named("strokes", [cutout(scribble(1)), cutout(scribble(0))])
    assert among["width"][1] == alone[0, strokes.NAMES.index("width")]


def test_only_shapes_that_recur_have_twins():
    words = [cutout(scribble(seed), line=line) for line, seed in enumerate([0, 1, 2, 3, 4, 0])]
    features = named("repetition", words)
    for shape in ("narrow", "wide", "glyph"):
        assert features[f"{shape}_twins"].tolist() == [1, 0, 0, 0, 0, 1]


def test_only_shapes_that_recur_are_exact():
    words = [cutout(scribble(seed), line=line) for line, seed in enumerate([0, 1, 2, 3, 4, 0])]
    features = named("twins", words)
    for shape in ("narrow", "glyph"):
        assert features[f"{shape}_exact"].tolist() == [1, 0, 0, 0, 0, 1]


def test_lean_strokes_are_a_part_of_strokes():
    words = [cutout(scribble(seed)) for seed in range(3)]
    lean, full = named("lean-strokes", words), named("strokes", words)
    assert all(lean[name] == pytest.approx(full[name]) for name in strokes.NAMES)


def test_best_matches_agree_with_comparing_everything():
    vectors = np.random.default_rng(0).normal(size=(50, 6)).astype(np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    likeness = vectors @ vectors.T - 2 * np.eye(50)
    best, match = repetition.best_matches(vectors)
    assert np.allclose(best[:, 0], likeness.max(axis=1).clip(0, 0.999), atol=1e-5)
    assert np.array_equal(match, likeness.argmax(axis=1))


def test_a_level_line_of_one_pitch_is_regular():
    uneven = np.zeros((40, 240), bool)
    for letter, top in enumerate([0, 9, 18, 3, 14, 20, 6, 11]):
        write(uneven, 24 * letter + top // 2, top, [1])
    features = named("regularity", [cutout(boxes()), cutout(uneven, line=1)])
    assert features["same_rows"][0] == -0.5 and features["same_rows"][1] > -0.3
    typed = cutout(np.tile(np.arange(14) < 9, (14, 20)))
    assert named("regularity", [typed])["pitch"][0] * (4 * typed.rows[1] + 2) == pytest.approx(14, abs=0.3)


def test_blue_ink_stands_out_and_faint_black_does_not():
    inks = [(0.8, 0.8, 0.8)] * 3 + [(0.3, 0.3, 0.3), (0.8, 0.8, 0.2)]
    hue = named("regularity", [cutout(boxes(), line=n, colour=ink) for n, ink in enumerate(inks)])["hue_on_page"]
    assert hue == pytest.approx([0, 0, 0, 0, 0.6 / 0.7])
