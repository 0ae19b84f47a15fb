"""Drawn pages with several sizes, directions, columns, boxes and pictures."""

import cv2
import numpy as np
import pytest
from drawing import HEIGHT, paragraph, scanned, write

from ocrd_hwsep.clean.ink import binarise, darkness
from ocrd_hwsep.clean.scan import Scan, writing_only
from ocrd_hwsep.clean.screens import without_screens
from ocrd_hwsep.layout import Region
from ocrd_hwsep.papers.ricquebourg import kalman
from ocrd_hwsep.papers.shared.blocks.directions import direction
from ocrd_hwsep.papers.shared.blocks.page import cut_by_rule, segment_page
from ocrd_hwsep.papers.shared.blocks.sizes import other_sizes
from ocrd_hwsep.papers.shared.cleaning import pictures


def cleaned(page, height=HEIGHT):
    grey = scanned(page) if page.dtype == bool else page
    dark = darkness(grey, 1.5 * height)
    return pictures.clean(Scan(grey, dark, binarise(dark, height), None, 1.0, height))


def rows_of(page, bare=False, height=HEIGHT):
    scan, (bottom, right) = cleaned(page, height), page.shape
    if bare:
        return cut_by_rule(scan, kalman.segment, None).rows
    return segment_page(scan, [Region(np.array([(0, 0), (right, 0), (right, bottom), (0, bottom)]))], kalman.segment)


def letters(rows):
    return [[len(word.parts) for word in row.words] for row in rows]


def lines(count):
    return [np.roll((3, 5, 2, 4, 6), line).tolist() for line in range(count)]


def angle(row):
    return round(np.degrees(np.arctan2(*row.frame.to_image[::-1, 0])))


def with_ascenders(ink, top):
    """Make every third letter of a line taller, so that the line has an upper side."""
    starts = np.flatnonzero(np.diff(ink[top].astype(int)) == 1) + 1
    for left in starts[::3]:
        ink[top - 7 : top, left : left + 2] = True


def photograph(shape):
    noise = cv2.GaussianBlur(np.random.default_rng(0).normal(size=shape), (0, 0), 2.5)
    return np.where(noise > 0, 40, 150).astype(np.uint8)


@pytest.mark.parametrize("bare", [False, True])
def test_small_print_above_large_writing_keeps_its_lines_and_words(bare):
    ink = paragraph(height=42)
    write(ink, 84, 40, (7, 4, 9, 6), height=14)
    write(ink, 84, 60, (5, 8, 8), height=14)
    rows = rows_of(ink, bare, height=42)
    assert letters(rows) == [[7, 4, 9, 6], [5, 8, 8], *lines(5)]
    assert [row.frame.text_height for row in rows] == [14] * 2 + [42] * 5


def test_a_small_prompt_is_read_before_its_large_answer():
    ink = np.pad(paragraph(height=42), ((0, 0), (260, 0)))
    write(ink, 20, 195, (8, 9, 6), height=14)
    assert letters(rows_of(ink, height=42)) == [*lines(1), [8, 9, 6], *lines(5)[1:]]


def test_low_letters_in_a_line_of_tall_ones_stay_in_it():
    ink = paragraph(height=42)
    ink[168:210, 300:700] = False
    write(ink, 330, 189, (9, 10), height=21)
    ink[185:189, 330:700] = ink[206:210, 330:700] & (np.arange(370) % 90 == 0)
    ink[:, 330:700] = np.array([np.roll(column, x // 15 % 2 * 3) for x, column in enumerate(ink[:, 330:700].T)]).T
    assert other_sizes(ink, 42) == []


def test_a_large_heading_is_one_line():
    ink = np.pad(paragraph(lines=8), ((90, 0), (0, 0)))
    write(ink, 40, 20, (3, 4), height=70)
    assert letters(rows_of(ink)) == [[3, 4], *lines(8)]


def test_figures_that_are_heavy_at_top_and_foot_are_one_line():
    ink = np.pad(paragraph(lines=1), ((0, 40), (0, 0)))
    for left in range(40, 160, 16):
        ink[80:103, left : left + 2] = ink[80:86, left : left + 12] = ink[97:103, left : left + 12] = True
    assert [sum(word.mask.sum() for word in line) for line in kalman.segment(ink, HEIGHT)] == [
        ink[:70].sum(),
        ink[70:].sum(),
    ]


def test_a_caption_survives_its_photograph():
    ink = np.zeros((520, 520), bool)
    write(ink, 160, 372, (6, 8, 5), height=14)
    ink[400:] = paragraph(lines=2)[20:]
    grey = scanned(ink)
    grey[30:360, 40:480] = photograph((330, 440))
    found = letters(rows_of(grey, bare=True))
    assert [6, 8, 5] in found and found[-2:] == lines(2)
    assert writing_only(cleaned(grey)).ink[:360].mean() < 0.01


def test_a_headline_is_no_picture():
    ink = np.pad(paragraph(lines=12), ((260, 0), (0, 0)))
    for top in (20, 140):
        write(ink, 30, top, [7], height=91)
    assert cleaned(ink).unwritten is None


def test_text_on_dark_paper_is_no_part_of_the_picture_beside_it():
    grey = np.full((500, 1200), 250, np.uint8)
    grey[:460, :520] = scanned(paragraph(lines=10), paper=140, level=10)
    grey[:460, 470:800] = photograph((460, 330))
    pictures = cleaned(grey).unwritten
    assert pictures[:, 500:800].any() and not pictures[:, :400].any()


@pytest.mark.parametrize("bare", [False, True])
def test_flourishes_in_a_gutter_do_not_join_the_columns(bare):
    column = paragraph(lines=14)[:, 20:400]
    ink = np.hstack([column, np.zeros((len(column), 25), bool), column])
    for top in (130, 290, 450):
        ink[top : top + 3, 360:400] = True
    assert [len(row.words) for row in rows_of(ink, bare)] == [5] * 28


def test_spaces_that_align_before_the_last_word_are_no_gutter():
    ink = np.zeros((700, 520), bool)
    for line in range(16):
        write(ink, 40, 40 + 38 * line, (12, 4)[:: 1 if line % 2 else -1] + (5,))
    assert [len(row.words) for row in rows_of(ink)] == [3] * 16


def test_a_pale_rule_parts_cells_but_a_fold_does_not():
    ink = np.zeros((600, 400), bool)
    for top in range(60, 560, 60):
        write(ink, 100, top, [6])
        write(ink, 215, top, [6])
    for column, words in ((198, [1] * 18), (250, [2] * 9)):
        grey = scanned(ink)
        grey[10:590, column : column + 2] = np.minimum(grey[10:590, column : column + 2], 205)
        assert [len(row.words) for row in rows_of(grey)] == words


def test_a_box_goes_even_if_its_label_stands_on_it():
    ink = paragraph(lines=2)
    ink = np.vstack([ink, np.zeros_like(ink)])
    ink[200:250, 100:230] = True
    ink[202:248, 102:228] = False
    write(ink, 120, 178, [6])
    write(ink, 130, 215, [4])
    assert letters(rows_of(ink)) == [*lines(2), [6], [4]]


def test_a_rule_does_not_cost_a_region_its_ink():
    ink = np.zeros((420, 700), bool)
    for top in (40, 76, 112):
        write(ink, 300, top, (6, 6))
        write(ink, 60, top + 200, (6, 6))
    ink[10:410, 280:282] = True
    for top in range(140, 240, 20):
        ink[top : top + 3, 284:287] = True
    assert sum(word.mask.sum() for row in rows_of(ink, bare=True) for word in row.words) >= ink.sum() - 845


@pytest.mark.parametrize(("turns", "expected"), [(1, -90), (-1, 90)])
def test_turned_text_is_read_the_right_way_up(turns, expected):
    ink = paragraph()
    for line in range(5):
        with_ascenders(ink, 40 + 40 * line)
    rows = rows_of(np.ascontiguousarray(np.rot90(ink, turns)))
    assert letters(rows) == lines(5) and angle(rows[0]) == expected


def test_a_turned_note_is_set_apart_from_the_text_beside_it():
    rows = rows_of(np.hstack([np.rot90(paragraph(lines=2))[:500, :115], paragraph(lines=11)[:, 30:]]))
    assert letters(rows) == lines(11) + lines(2)
    assert [angle(row) for row in rows] == [0] * 11 + [-90] * 2


def test_a_level_caption_is_set_apart_from_slanted_text():
    ink = np.pad(paragraph(), ((220, 220), (90, 90)))
    ink = cv2.warpAffine(ink.view(np.uint8), cv2.getRotationMatrix2D((350, 350), 25, 1), (700, 700)).view(bool)
    write(ink, 200, 600, (7, 4, 6))
    rows = rows_of(ink)
    assert [len(row.words) for row in rows] == [5] * 5 + [3]
    assert [angle(row) for row in rows] == [-25] * 5 + [0]


def test_dense_text_on_a_skewed_page_is_no_halftone():
    ink = np.zeros((2000, 2000), bool)
    for top in range(0, 1980, 22):
        write(ink, top % 11, top, [195], height=14)
    turn = cv2.getRotationMatrix2D((1000, 1000), 42, 1)
    ink = cv2.warpAffine(ink.view(np.uint8), turn, (2000, 2000), flags=cv2.INTER_NEAREST).view(bool)
    assert np.array_equal(without_screens(ink), ink)


def test_a_turned_page_whose_lines_touch_is_set_upright():
    ink, x = np.zeros((480, 520), np.uint8), np.arange(40, 480, 5)
    for top in range(40, 440, 40):
        cv2.polylines(ink, [np.column_stack([x, top + 18 * (x // 5 % 2)])], False, 1, 2)
        ink[top : top + 40, top : top + 2] = 1
    assert direction(np.rot90(ink).astype(bool), HEIGHT) in (-90, 90)


def test_a_line_does_not_cross_a_notch_of_its_found_region():
    ink = np.zeros((200, 400), bool)
    write(ink, 40, 40, [20])
    write(ink, 40, 76, (7, 7), space=88)
    assert letters(rows_of(ink, bare=True)) == [[20], [7], [7]]
