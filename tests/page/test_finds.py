import numpy as np
import pytest
from marked import marked_page

from ocrd_hwsep.layout import Label, Layout, Line, Region, Word, moved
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


def book(*notes, orientation=None):
    """A page of 1000 by 1400 pixels, with 20 printed lines, of which the 11th ends early. Each note is a region."""
    lines = [Line(box(200, 250 + 40 * n, 500 if n == 10 else 800, 275 + 40 * n), label=PRINT) for n in range(20)]
    regions = [Region(box(200, 250, 800, 1050), label=PRINT, lines=lines)]
    regions += [Region(note, label=HAND, lines=[Line(note, str(n), HAND)]) for n, note in enumerate(notes)]
    if orientation:  # stored on its side
        regions = [moved(region, lambda points: points[:, ::-1] * (1, -1) + (0, 1000)) for region in regions]
    return Layout(*(1000, 1400)[:: -1 if orientation else 1], regions, orientation=orientation)


@pytest.mark.parametrize("orientation", [None, 90])
@pytest.mark.parametrize(
    ("note", "place"),
    [
        (box(900, 40, 950, 80), "corner"),
        (box(30, 1320, 90, 1360), "corner"),
        (box(820, 500, 980, 530), "margin"),
        (box(300, 60, 700, 100), "margin"),
        (box(300, 396, 450, 409), "between"),
        (box(520, 650, 700, 675), "inline"),
        (box(350, 1130, 650, 1170), "apart"),
    ],
)
def test_a_find_has_its_place(note, place, orientation):
    assert [find.place for find in book(note, orientation=orientation).finds()] == [place]


def test_overlapping_strips_in_many_regions_are_one_note():
    strips = [box(820 + 3 * n, 400 + 12 * n, 960, 430 + 12 * n) for n in range(10)]
    assert members(book(*strips, box(20, 400, 180, 430))) == [("note", list("0123456789")), ("note", ["10"])]
