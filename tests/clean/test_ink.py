import cv2
import numpy as np
import pytest
from drawing import HEIGHT, paragraph, scanned, write

from ocrd_hwsep.arrays.raster import components
from ocrd_hwsep.clean import screens
from ocrd_hwsep.clean.ink import binarise, prepare
from ocrd_hwsep.clean.scan import Scan
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.papers.shared.cleaning.rules import remove_rules


def test_ink_is_found_on_paper_that_gets_darker_than_the_ink_elsewhere():
    ink = paragraph()
    light = np.linspace(0.3, 1, ink.shape[1])
    scan = prepare((scanned(ink, 250, 100) * light).astype(np.uint8))
    assert np.array_equal(scan.ink, ink)
    assert (scan.text_height, scan.scale) == (HEIGHT, 1)


@pytest.mark.parametrize(("paper", "level"), [(255, 0), (20, 230), (70, 35)], ids=["bitonal", "negative", "dim"])
def test_polarity_and_exposure_do_not_matter(paper, level):
    assert np.array_equal(prepare(scanned(paragraph(), paper, level)).ink, paragraph())


@pytest.mark.parametrize(("height", "working"), [(8, 16), (21, 21), (72, 24)])
def test_the_working_resolution_follows_the_text_height(height, working):
    scan = prepare(scanned(paragraph(height=height)))
    assert scan.text_height == pytest.approx(working, rel=0.03)
    assert scan.scale == pytest.approx(working / height, rel=0.03)


def test_grain_and_a_black_border_are_not_ink():
    page = np.random.default_rng(0).normal(220, 3, (600, 500))
    page[:, :90] -= 200
    assert not remove_rules(prepare(page.astype(np.uint8))).ink.any()


def test_a_rule_goes_and_the_stroke_across_it_stays_whole():
    ink = paragraph()
    ink[225:255, 100:103] = True
    ruled = ink.copy()
    ruled[240:242, 10:500] = True
    cleaned = remove_rules(prepare(scanned(ruled))).ink
    assert cleaned[ink].all()
    assert (cleaned & ~ink).sum() < 20


def test_dotted_leaders_and_the_sides_of_boxes_go():
    ink = np.pad(paragraph(), ((0, 100), (0, 0)))
    form = ink.copy()
    for left in range(40, 400, 10):
        form[250:253, left : left + 3] = True
    form[[290, 291, 330, 331], 40:402] = True
    for left in range(40, 401, 40):
        form[290:332, left : left + 2] = True
    assert np.array_equal(remove_rules(prepare(scanned(form))).ink, ink)


def test_the_headline_of_a_word_is_not_a_rule():
    ink = paragraph()
    write(ink, 40, 232, [8])
    ink[232:235, 40:150] = True
    assert np.array_equal(remove_rules(prepare(scanned(ink))).ink, ink)


def test_a_halftone_screen_goes_and_the_text_above_it_stays():
    text = np.tile(paragraph(), (1, 2))
    dots = np.tile(np.pad(np.ones((4, 4), bool), 2), (100, 130))
    kept = screens.without_screens(np.vstack([text, np.zeros((200, 1040), bool), dots]))
    assert np.array_equal(kept[: len(text)], text)
    assert kept[len(text) :].sum() < 0.15 * dots.sum()


def test_too_many_marks_are_refused(monkeypatch):
    page = np.tile(paragraph(), (9, 14))
    assert screens.without_screens(page) is page
    monkeypatch.setattr(screens, "MAX_COMPONENTS", 6000)
    with pytest.raises(InputError, match="12,600 separate marks"):
        screens.without_screens(page)


def test_component_statistics_agree_with_opencv():
    mask = np.random.default_rng(0).random((400, 400)) < 0.3
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    ours = components(mask)
    assert np.array_equal(ours[0], labels)
    assert np.array_equal(ours[1], stats)


def test_small_print_beside_large_writing_is_not_a_dotted_leader():
    ink = np.zeros((500, 1300), bool)
    for top in (40, 140, 240):
        write(ink, 40, top, [6, 8, 7], height=49)
    write(ink, 40, 400, [9, 9, 9], height=14)
    ink[402:412] &= ~np.roll(ink[402:412], 1, axis=1)
    scan = remove_rules(Scan(scanned(ink), ink * np.uint8(220), ink, None, 1.0, 49.0))
    assert np.array_equal(scan.ink, ink)


def test_a_photograph_does_not_hide_a_pale_caption():
    caption = paragraph(lines=1)
    picture = cv2.resize(np.random.default_rng(0).integers(0, 240, (100, 130), np.uint8), (520, 400))
    dark = np.vstack([picture, caption * np.uint8(70)])
    assert np.array_equal(binarise(dark, HEIGHT)[440:], caption[40:])


@pytest.mark.parametrize("shape", [(1, 2), (2, 1), (3, 3)])
def test_an_image_whose_sample_holds_no_paper_is_binarised(shape):
    dark = np.zeros(shape, np.uint8)
    dark[0, 0] = 200
    assert np.array_equal(binarise(dark, 8), dark > 0)
