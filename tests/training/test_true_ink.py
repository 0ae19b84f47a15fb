"""What real outlines take in by mistake, and what they leave out, must not be taught."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from held_pages import Held

from ocrd_hwsep.layout import Label, Line, Region
from ocrd_hwsep.training.net import targets
from ocrd_hwsep.training.net.crops import Cropper, Place
from ocrd_hwsep.training.net.true_ink import TrueInk
from ocrd_hwsep.training.net.true_lines import CERTAIN, PROBABLE, UNKNOWN, true_lines
from ocrd_hwsep.training.pages import LabelledPage, paint_truth
from ocrd_hwsep.training.synthesis.cuttings import is_level
from ocrd_hwsep.training.synthesis.sheet import rectangle

STROKES = np.arange(600) % 8 < 3


def ledger(spans, kind="printed", **known):
    """Six outlined rows, 60 pixels apart, with strokes 20 high across these spans."""
    image, tops = np.full((460, 600), 230, np.uint8), range(40, 400, 60)
    for top in tops:
        for left, right in spans:
            write(image, left, top, right, 30)
    lines = [Line(rectangle(30, top - 6, 500, top + 26), label=Label(kind)) for top in tops]
    regions = [Region(rectangle(30, 30, 500, 400), lines=lines)]
    return LabelledPage(image, regions, paint_truth(image.shape, regions), **known)


def write(image, left, top, right, grey):
    image[top : top + 20, left:right][:, STROKES[left:right]] = grey


@pytest.mark.parametrize(("second", "ends"), [(240, [40, 475]), (400, [40, 195, 400, 475])])
def test_a_true_line_stops_at_a_gap_that_no_found_line_crosses(second, ends):
    page = ledger([(40, 200), (second, 480)])
    tracks, known = true_lines(page, TrueInk(page))
    first_row = [x for track in tracks if track.middle[0, 1] < 70 for x in track.middle[[0, -1], 0]]
    assert first_row == pytest.approx(ends, abs=1) and known[50, 220] == CERTAIN


def test_a_rule_inside_an_outline_is_not_taught_as_writing():
    page = ledger([(40, 200)], "handwritten")
    page.image[62:64], page.image[:, 400:402] = 30, 30
    ink = TrueInk(page)
    kinds, maybe = targets.real_kinds(page, ink), targets.WRITTEN | targets.NOTHING
    assert (kinds[50, 41], kinds[62, 300], kinds[50, 400]) == (targets.WRITTEN, maybe, maybe)
    assert [track.length for track in true_lines(page, ink)[0]] == pytest.approx(6 * [155], abs=1)


@pytest.mark.parametrize(("grey", "doubted", "line"), [(175, True, PROBABLE), (50, False, UNKNOWN)])
def test_unlabelled_ink_is_hardly_print_if_it_is_far_fainter_than_the_print(grey, doubted, line):
    page = ledger([(40, 480)], all_handwriting=True)
    write(page.image, 40, 410, 480, grey)
    ink = TrueInk(page)
    assert bool(targets.real_kinds(page, ink)[420, 41] & targets.HARDLY_PRINT) == doubted
    assert true_lines(page, ink)[1][420, 41] == line


def test_something_faint_beside_the_text_may_be_a_note_that_nobody_labelled():
    page = ledger([(40, 480)])
    write(page.image, 40, 410, 480, 175)
    ink = TrueInk(page)
    assert targets.real_kinds(page, ink)[420, 41] & targets.WRITTEN and true_lines(page, ink)[1][420, 41] == UNKNOWN


def test_a_line_that_has_faded_away_is_not_taught():
    plate = targets.plate_of(Held(ledger([(40, 480)])))
    cropper, rng = Cropper([replace(plate, image=np.full_like(plate.image, 230))]), np.random.default_rng(0)
    cropper.sorts, cropper.line_sorts = {}, {}
    crops = [cropper.crop(rng, Place(0, 300, 300)) for _ in range(9)]
    assert np.median([crop.target[..., 3][crop.lines[..., 0] > 0.5].any() for crop in crops]) == 0


@pytest.mark.parametrize(("axes", "degrees", "level"), [((40, 9), 5, True), ((40, 9), 35, False), ((40, 35), 60, True)])
def test_a_slanted_signature_is_not_taught_as_a_level_line(axes, degrees, level):
    cover = cv2.ellipse(np.zeros((100, 100), np.uint8), (50, 50), axes, degrees, 0, 360, 255, -1)
    assert is_level(cover) == level
