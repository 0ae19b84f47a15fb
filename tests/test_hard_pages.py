"""Pages that mislead simple methods. If one fails, mend the net's training data, and add no rule."""

import cv2
import numpy as np
import pytest
from leaves import PAPER, Leaf, penned, turned, typed

from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.sample.marks import pressed, round_stamp

NOTE = "these were planted later"


@pytest.fixture(scope="module")
def model():
    return load_model()


def body(rows=12):
    return Leaf().text(60, 60, 760, rows)


def texture(shape, grain, seed=1):
    noise = cv2.GaussianBlur(np.float32(np.random.default_rng(seed).normal(size=shape)), (0, 0), grain)
    return noise / noise.std()


def pencil_beside_black_type():
    return body().put(0.25 * penned(NOTE), 200, 700, "hand", (60, 60, 60))


def white_type_on_a_band():
    leaf = body(6).put(np.ones((190, 1000), np.float32), 40, 400)
    return leaf.text(80, 430, 900, 3, colour=PAPER)


def print_under_a_stamp():
    ink = pressed(round_stamp(300, "TOWN LIBRARY", "ARCHIVE", "1908"), np.random.default_rng(0))
    return body().put(np.float32(ink) / 320, 400, 160, colour=(110, 50, 150))


def a_headline_with_small_letters():
    return Leaf().put(typed("Orchard Book", 150), 60, 20, "print").text(60, 280, 1000, 14, 22)


def matrix_print():
    def dotted(text, size):
        needles = cv2.resize(typed(text, size), None, fx=1 / 3, fy=1 / 3, interpolation=cv2.INTER_AREA) > 0.35
        return np.float32(np.kron(needles, np.pad(np.ones((3, 3)), (0, 1))))

    return Leaf().text(50, 50, 800, 14, 33, 2, typed=dotted)


def a_rising_note():
    return body().put(turned(penned(NOTE, 13), 25), 780, 600, "hand")


def a_falling_note():
    return body().put(turned(penned(NOTE, 13), -45), 860, 200, "hand")


def a_note_up_the_margin():
    return body().put(turned(penned(NOTE), 90), 950, 80, "hand")


def a_large_hand():
    return Leaf().text(60, 60, 1000, 12, 20).put(penned("planted later", 55), 60, 600, "hand")


def a_note_between_two_lines():
    return Leaf().text(60, 60, 900, 10, leading=2.3).put(penned(NOTE, 11), 300, 222, "hand")


def a_column_of_figures():
    leaf = body()
    for row in range(12):
        leaf.put(typed(str(17 + 7 * row)), 1000, 60 + 42 * row, "print")
    return leaf


def accents_above_capitals():
    leaf = body(5).put(typed("ETE A L'ECOLE DU VERGER", 44), 60, 330, "print")
    for left in 70, 122, 170:
        leaf.put(turned(np.ones((3, 11), np.float32), 35), left, 327)
    return leaf


def a_caption_under_a_picture():
    leaf = body(4).put(np.float32(0.6 + 0.25 * texture((420, 600), 6)).clip(0, 1), 150, 280)
    return leaf.put(typed("The upper wall in winter", 22), 320, 712, "print")


def handwriting_on_ruled_paper():
    leaf = Leaf()
    for row in range(8):
        leaf.put(np.full((2, 1100), 0.6, np.float32), 50, 140 + 70 * row)
    for row, text in enumerate([NOTE, "five pears by the south gate", "all of them in good health"]):
        leaf.put(penned(text, seed=row), 90, 104 + 70 * row, "hand")
    return leaf


def a_stained_blank_leaf():
    return Leaf().put(0.5 * (texture((1100, 1200), 7) - 2.2).clip(0, 1), 0, 0, colour=(140, 90, 40))


def a_verso_with_print_showing_through():
    front = 1 - Leaf().text(100, 100, 1000, 20).pixels[:, ::-1, 0] / PAPER[0]
    return Leaf().put(0.12 * cv2.GaussianBlur(front, (0, 0), 1.5).clip(0, 1), 0, 0)


PAGES = (
    *(print_under_a_stamp, pencil_beside_black_type, white_type_on_a_band, a_headline_with_small_letters),
    *(a_rising_note, a_falling_note, a_note_up_the_margin, a_large_hand, a_note_between_two_lines),
    *(a_column_of_figures, accents_above_capitals, a_caption_under_a_picture, handwriting_on_ruled_paper),
    *(matrix_print, a_stained_blank_leaf, a_verso_with_print_showing_through),
)


@pytest.mark.parametrize("draw", PAGES)
def test_each_line_is_found_whole_and_nothing_else(model, draw):
    leaf = draw()
    assert sorted(leaf.found(analyse(leaf.image, model))) == sorted(leaf.true())


def test_columns_are_read_in_turn_below_their_heading(model):
    leaf = Leaf().put(typed("The walk through the orchard in spring", 40), 230, 30, "print")
    leaf.text(60, 110, 520, 20, 24).text(620, 110, 520, 20, 24)
    assert leaf.found(analyse(leaf.image, model)) == leaf.true()


def test_page_numbers_follow_their_titles(model):
    leaf = Leaf()
    for row, title in enumerate(["The upper wall", "Grafting and budding", "Pears", "The brook", "Winter damage"] * 2):
        leaf.put(typed(title), 80, 80 + 46 * row, "print").put(typed(str(11 + 9 * row)), 980, 80 + 46 * row, "print")
    assert leaf.found(analyse(leaf.image, model)) == leaf.true()


@pytest.mark.parametrize("degrees", [25, -45, 90, -90])
def test_a_turned_note_has_a_region_with_its_direction(model, degrees):
    layout = analyse(body().put(turned(penned(NOTE), degrees), 600, 600, "hand").image, model)
    assert [region.orientation for region in layout.regions] == [None, pytest.approx(degrees, abs=3)]
