"""What is laid over a crop, and what the page net is then told."""

import numpy as np
import pytest

from ocrd_hwsep.lines.track import Track
from ocrd_hwsep.training.net import targets
from ocrd_hwsep.training.net.line_targets import line_targets
from ocrd_hwsep.training.net.overlays import affix, grazing_place, label, overwrite
from ocrd_hwsep.training.net.true_lines import CERTAIN, UNKNOWN
from ocrd_hwsep.training.net.window import CELLS, SIDE, Window
from ocrd_hwsep.training.synthesis.cuttings import Cutting
from ocrd_hwsep.training.synthesis.specimens import COUNTS, specimens

TITLE = Track(np.array([(10.0, 130), (240, 130)]), 10, 10)


def target_of(kind):
    return np.full((CELLS, CELLS, 4), (kind, 0, 1, CERTAIN), np.uint8)


def labelled(host, kind):
    """Under two upright strokes, whose middles lie in the columns of cells 10 and 20."""
    target, cover = target_of(host), np.zeros((SIDE, SIDE), np.uint8)
    cover[40:200, [41, 42, 43, 81, 82, 83]] = 255
    label(target, cover, Cutting(kind, cover), 0)
    return target[30]


def test_a_postage_stamp_hides_the_print_and_only_its_postmark_is_a_stamp():
    rng, target = np.random.default_rng(0), target_of(targets.PRINTED)
    crop = Window(np.full((SIDE, SIDE, 3), 250, np.float32), target, [])
    x, y = middle = affix(rng, crop, np.ones((90, 90)), (200, 90, 90)).astype(int)
    kinds, areas, _, known = under = target[y // 4, x // 4]
    assert crop.image[y, x] == pytest.approx((200, 90, 90)) and target[0, 0, 0] == targets.PRINTED
    assert (kinds, known) == (targets.PICTURE | targets.NOTHING, UNKNOWN)
    assert areas & targets.HOLDS["stamp"] == targets.KNOWN["stamp"]
    overwrite(rng, crop, Cutting("stamp", np.full((30, 30), 255, np.uint8)), middle)
    assert under[0] == targets.STAMP and under[1] & targets.HOLDS["stamp"] == targets.HOLDS["stamp"]


@pytest.mark.parametrize(("kind", "under"), [("signature", targets.WRITTEN), ("stamp", 0), ("image", 0)])
def test_print_stays_print_beside_the_strokes_that_cross_it(kind, under):
    assert labelled(targets.PRINTED, kind)[9:12, 0].tolist() == [targets.PRINTED + own for own in (0, under, 0)]


def test_music_is_a_picture_and_the_paper_in_it_may_be():
    kinds, areas = labelled(targets.NOTHING, "music")[[10, 15, 30], :2].T
    assert kinds.tolist() == [targets.PICTURE, targets.PICTURE | targets.NOTHING, targets.NOTHING]
    assert (areas & targets.HOLDS["music"] > 0).tolist() == [True, True, False]


def test_engraved_script_is_print():
    assert labelled(targets.NOTHING, "display")[10, 0] == targets.PRINTED


def test_a_grazing_place_lies_just_off_a_line():
    rng, image = np.random.default_rng(0), np.zeros((SIDE, SIDE, 3))
    away = np.array([grazing_place(rng, Window(image, target_of(0), [TITLE]))[1] - 130 for _ in range(50)])
    assert away.min() < 0 < away.max() and abs(away).min() >= 12 and abs(away).max() <= 30
    assert grazing_place(rng, Window(image, target_of(0), [])) is None


@pytest.mark.parametrize("order", [1, -1])
def test_a_line_keeps_its_core_under_a_signature(order):
    signature = Track(np.array([(40.0, 118), (200, 118)]), 30, 30)
    cores = line_targets([TITLE, signature][::order], (SIDE, SIDE))[0][:, 30, [0, 2]].ravel()  # every 2 pixels
    assert cores[64:67].min() > 0.4 and cores[55:60].min() == 1 and cores[60:64].min() == 0


@pytest.mark.parametrize("kind", COUNTS)
def test_specimens_are_at_full_strength_and_only_type_is_a_line(kind):
    cuttings = specimens(np.random.default_rng(0), kind, 3)
    assert {(each.kind, each.cover.max(), each.one_line) for each in cuttings} == {(kind, 255, kind == "display")}
