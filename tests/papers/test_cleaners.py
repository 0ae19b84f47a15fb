import numpy as np
import pytest
from pytest import approx
from stages import drawn, filled

from ocrd_hwsep.clean.scan import Scan
from ocrd_hwsep.model.methods import CLEANERS
from ocrd_hwsep.papers.grzejszczak.kfill import kfill

TEXT = [(100 + 22 * n, top, 15, 25) for n in range(25) for top in (100, 160)]


def scan_of(ink):
    dark = np.where(ink, 200, 10).astype(np.uint8)
    return Scan(255 - dark, dark, ink, None, 1.0, 25.0)


def test_kfill_removes_salt_pepper_and_bumps_but_keeps_corners():
    before = drawn("........ ..#...#. .#####.. .##.##.. .#####.. ........")
    assert (kfill(before) == drawn("........ ........ .#####.. .#####.. .#####.. ........")).all()


def test_kfill_never_cuts_a_thin_stroke():
    assert kfill(np.eye(9, dtype=bool)).diagonal().tolist() == [False] + [True] * 7 + [False]


def test_borders_specks_and_huge_components_go_and_text_at_the_edge_stays():
    text = [*TEXT, (880, 200, 15, 25)]
    dirt = [(0, 0, 30, 200 + 20), (100, 385, 500, 10), (700, 50, 2, 2), (750, 60, 5, 260)]
    assert (CLEANERS["kfill"](scan_of(filled(text + dirt))).ink == filled(text)).all()


@pytest.mark.parametrize("degrees", [-12, -1.5, 0, 4])
def test_rast_finds_the_skew_among_descenders_and_clutter(degrees):
    random, slope = np.random.default_rng(0), np.tan(np.radians(degrees))
    places = [(x, top + round(slope * x)) for x in range(50, 850, 22) for top in (250, 310, 370)]
    letters = [(x, y, 15, 25 + 10 * (random.random() < 0.25)) for x, y in places]
    clutter = [(x, y, 12, 20) for x, y in random.integers(40, 660, (40, 2))]
    assert CLEANERS["kfill"](scan_of(filled(letters + clutter, (700, 900)))).skew == approx(degrees, abs=0.2)


def test_otsu_thresholds_anew_and_drops_punctuation_and_long_lines():
    scan = scan_of(filled([*TEXT, (660, 120, 4, 9), (100, 250, 400, 3), (800, 50, 3, 300)]))
    scan.ink = scan.ink | filled([(300, 300, 40, 40)])  # not dark
    assert (CLEANERS["otsu"](scan).ink == filled(TEXT)).all()


@pytest.mark.parametrize("name", ["kfill", "otsu"])
@pytest.mark.parametrize("shape", [(1, 1), (50, 80)])
def test_a_blank_page_stays_blank(name, shape):
    scan = CLEANERS[name](scan_of(np.zeros(shape, bool)))
    assert not scan.ink.any() and scan.skew is None
