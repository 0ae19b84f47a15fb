import cv2
import numpy as np
import pytest
from drawing import paragraph, write
from maps import mapped_scan

from ocrd_hwsep.layout import Region
from ocrd_hwsep.segment import kalman
from ocrd_hwsep.segment.found import outside, segment_bare
from ocrd_hwsep.segment.passages import find_passages

SHAPE = (900, 1000)


def body(lines=12):
    ink = paragraph(lines)
    return np.pad(ink, [(0, whole - own) for whole, own in zip(SHAPE, ink.shape)])


def note(left, top, words=(4, 5, 3), height=20, rise=0):
    ink = np.zeros(SHAPE, bool)
    write(ink, left, top, words, height)
    return cv2.warpAffine(np.uint8(ink), cv2.getRotationMatrix2D((left, top), rise, 1), SHAPE[::-1]) > 0


def lines_of(scan):
    regions, rows = segment_bare(scan, kalman.segment)
    return [(regions[row.region].orientation, sum(word.mask.sum() for word in row.words)) for row in rows]


@pytest.mark.parametrize("rise", [20, 45, -30, 90, -90])
def test_a_turned_note_is_one_line_in_a_region_with_its_direction(rise):
    ink = note(700, 400, rise=rise)
    lines = lines_of(mapped_scan(turns={round(rise / 100) % 4: ink}, print=body(), hand=ink))
    [(orientation, pixels)] = [line for line in lines if line[0] is not None]
    assert (
        len(lines) == 13 and orientation == pytest.approx(rise, abs=2) and pixels == pytest.approx(ink.sum(), rel=0.1)
    )


def test_a_large_hand_is_one_line_at_its_own_height():
    ink = note(60, 640, (3, 4), height=90)
    scan = mapped_scan(print=body(), hand=ink)
    assert [passage.height / scan.scale for passage in find_passages(scan)] == [pytest.approx(90, abs=2)]
    assert len(lines_of(scan)) == 13


def test_a_note_between_two_lines_is_not_swallowed():
    ink = note(100, 103, (3, 3), height=14)
    lines = lines_of(mapped_scan(print=body(), hand=ink))
    assert len(lines) == 13 and lines[2] == (None, ink.sum())


def test_an_answer_in_step_with_its_prompt_stays_in_its_row():
    assert not find_passages(mapped_scan(print=body(), hand=note(440, 120, (4, 3))))


def test_outside_the_regions_only_handwriting_is_kept():
    written, printed = note(600, 700), note(100, 800)
    scan = mapped_scan(print=body() | printed, hand=written)
    box = np.array([(0, 0), (520, 0), (520, 560), (0, 560)])
    assert np.array_equal(outside(scan, [Region(box)]).ink, written)
    assert outside(scan, [Region(2 * box)]) is None


def test_page_numbers_follow_their_titles():
    ink = np.zeros(SHAPE, bool)
    for row in range(8):
        write(ink, 60, 60 + 44 * row, (4, 3 + row % 3))
        write(ink, 900, 60 + 44 * row, (2,))
    regions, rows = segment_bare(mapped_scan(print=ink), kalman.segment)
    assert len(regions) == 1 and [len(row.words) for row in rows] == [2, 1] * 8


def test_an_oblique_note_stays_whole_where_the_map_wavers():
    start, end = note(600, 500, (4, 5), rise=45), note(600, 500, (4, 5, 3, 4), rise=45)
    lines = lines_of(mapped_scan(print=body() | end & ~start, hand=start))
    assert len(lines) == 13 and [angle for angle, _ in lines if angle] == [pytest.approx(45, abs=2)]


def test_a_heading_does_not_tie_two_columns_into_one_region():
    ink = np.zeros((1000, 1200), bool)
    write(ink, 300, 20, (6, 6, 6, 6, 6), 20)
    for line in range(24):
        for left in 40, 580:
            write(ink, left, 56 + 36 * line, np.roll((4, 7, 5, 6, 8), line), 20)
    regions, rows = segment_bare(mapped_scan(print=ink), kalman.segment)
    assert sorted(np.bincount([row.region for row in rows])) == [1, 24, 24]


def letters(ink, left, top, hang):
    """Small and tall letters by turns, which share their foot or their top."""
    for number in range(14):
        tall = 28 if number % 2 else 20
        ink[top + (0 if hang else 28 - tall) :][:tall, left + 18 * number :][:, :12] = True


@pytest.mark.parametrize("script_hangs, angle", [(False, -90), (True, 90)])
def test_standing_letters_overrule_the_map_on_which_way_a_note_runs(script_hangs, angle):
    text, level, margin = np.zeros(SHAPE, bool), np.zeros((28, 260), bool), np.zeros(SHAPE, bool)
    for top in range(60, 560, 50):
        letters(text, 60, top, script_hangs)
    letters(level, 0, 0, False)
    margin[100:360, 700:728] = np.rot90(level)
    [passage] = find_passages(mapped_scan(turns={3: margin}, print=text | margin))
    assert passage.angle == pytest.approx(angle, abs=2)


def test_a_column_of_figures_is_no_turned_note():
    figures = np.zeros(SHAPE, bool)
    figures[:, 540:554] = body()[:, :540].sum(axis=1, keepdims=True) > 100
    assert not find_passages(mapped_scan(turns={1: figures}, print=body() | figures))


def test_a_headline_takes_in_the_small_letters_of_its_words():
    headline = np.zeros(SHAPE, bool)
    for number, tall in enumerate((70, 42, 42, 70, 42, 42, 42)):
        headline[800 - tall : 800, 60 + 45 * number :][:, :35] = True
    [passage] = find_passages(mapped_scan(print=body() | headline))
    assert passage.mask.sum() == headline.sum()
