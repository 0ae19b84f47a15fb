import numpy as np
import pytest
from marked import marked_page

from ocrd_hwsep.layout import Label, Layout, Line, Region, Word
from ocrd_hwsep.page.finds import finds_of, verdict_of
from ocrd_hwsep.page.geometry import box_around
from ocrd_hwsep.page.view import View

PRINT, HAND = Label("printed", 0.6), Label("handwritten", 0.9)


def box(left, top, right, bottom):
    return box_around(np.array([(left, top), (right, bottom)]))


def page_of(*lines, **region):
    return Layout(500, 500, [Region(box(0, 0, 499, 499), "r", lines=list(lines), **region)])


def members(layout):
    return [(find.kind, [segment.id for segment in find.writing]) for find in finds_of(layout)]


def test_each_entry_and_paragraph_is_a_note_and_a_signature_takes_its_line():
    assert members(marked_page().layout) == [
        *(("note", [f"fields_l{number}"]) for number in (2, 4, 6, 8)),
        ("note", [f"remarks_l{number}" for number in (1, 2, 3, 4)]),
        ("stamp", []),
        ("signature", ["signature_l1"]),
    ]


def test_lines_far_apart_are_two_notes_in_any_order_and_the_longer_line_counts_more():
    near = Line(box(0, 0, 300, 20), "a", HAND), Line(box(0, 30, 100, 50), "b", Label("medieval", 0.5))
    layout = page_of(near[0], Line(box(0, 300, 100, 320), "c", HAND), near[1])
    assert members(layout) == [("note", ["a", "b"]), ("note", ["c"])]
    assert finds_of(layout)[0].confidence == pytest.approx(0.8, abs=0.001)


@pytest.mark.parametrize(("kind", "expected"), [("printed", [("note", ["w1", "w2"])]), ("noise", [])])
def test_handwritten_words_in_a_line_of_print_are_a_note(kind, expected):
    words = [
        Word(box(50 * n, 0, 50 * n + 40, 20), f"w{n}", label) for n, label in enumerate((PRINT, HAND, HAND, PRINT))
    ]
    assert members(page_of(Line(box(0, 0, 200, 20), "l", Label(kind), words=words))) == expected


@pytest.mark.parametrize(
    ("layout", "verdict"),
    [
        (page_of(Line(box(0, 0, 9, 9), label=PRINT)), 0),
        (page_of(Line(box(0, 0, 400, 30), label=PRINT), Line(box(0, 50, 9, 59), label=HAND)), 0.9),
        (page_of(Line(box(0, 0, 9, 9)), label=HAND), 0.9),
        (page_of(label=PRINT, mixed=True), 0.6),
        (Layout(9, 9, page_of(label=HAND).regions, handwriting=0.0), 0),
        (Layout(9, 9), 0),
    ],
)
def test_a_page_without_a_verdict_gets_one_from_its_segments(layout, verdict):
    assert verdict_of(layout) == verdict


@pytest.mark.parametrize(
    ("orientation", "baseline"),
    [(90, None), (None, np.array([(50, 299), (50, 100)])), (90, np.array([(50, 100), (50, 299)]))],
)
def test_a_note_that_runs_up_the_margin_is_cropped_upright(orientation, baseline):
    upright = np.full((40, 200), 255, np.uint8)
    upright[5:15, 5:60] = 0
    scan = np.full((500, 500), 255, np.uint8)
    scan[100:300, 20:60] = np.rot90(upright)
    [note] = finds_of(page_of(Line(box(20, 100, 59, 299), label=HAND, baseline=baseline), orientation=orientation))
    assert np.array_equal(note.crop(View(scan))[3:-3, 3:-3], upright)
