import numpy as np
import pytest
from stages import in_a_row, said

from ocrd_hwsep.context import contrast, stacked
from ocrd_hwsep.layout import CLASSES, HAND, NOISE, PRINT, route_probabilities
from ocrd_hwsep.training import class_swap


def two_groups():
    words = in_a_row([25] * 20)
    words.style[10:] += 50
    return words


def test_spread_is_how_far_apart_the_groups_of_like_words_score():
    sure = np.log(0.99 / 0.01)
    mixed = contrast.columns(two_groups(), said("P.99 " * 10 + "H.99 " * 10))
    assert mixed[:, stacked.OWN] == pytest.approx([-sure] * 10 + [sure] * 10, abs=1e-3)
    assert mixed[:, stacked.WEIGHT] == pytest.approx(80 / 25 / 2)
    assert mixed[:, stacked.KIN] == pytest.approx(mixed[:, stacked.OWN], rel=0.01)
    assert mixed[:, -1] == pytest.approx(sure, rel=0.01)
    doubtful = contrast.columns(two_groups(), said("P.99 H.99 " * 10))
    assert doubtful[:, -1] == pytest.approx(sure / 9, rel=0.02)


def test_a_page_of_one_word_has_no_spread():
    assert contrast.columns(in_a_row([25]), said("H.9"))[0, -1] == 0


def test_a_mirrored_page_exchanges_the_routes_and_keeps_its_noise(monkeypatch):
    monkeypatch.setattr(class_swap, "BIAS", 0)
    monkeypatch.setattr(class_swap, "LEAST_CERTAINTY", 1)
    mirrored = class_swap.mirrored(np.random.default_rng(0), np.array([[0.6, 0.1, 0.1, 0, 0.2]]))
    assert mirrored[0] == pytest.approx([0.1, 0, 0.6, 0.1, 0.2], abs=1e-5)
    assert class_swap.OPPOSITE[class_swap.OPPOSITE].tolist() == list(range(len(CLASSES)))
    assert class_swap.OPPOSITE[NOISE] == NOISE


def test_distortion_keeps_the_order_of_a_pages_words():
    routes = route_probabilities(class_swap.mirrored(np.random.default_rng(0), said("P.99 P.7 H.6 H.9")))
    assert (np.diff(routes[:, PRINT]) > 0).all() and routes[:, PRINT] + routes[:, HAND] == pytest.approx(1)
