"""From a field to rows of words, on letters whose places are known."""

import numpy as np
import pytest
from drawing import scanned, write
from fields import field_of, track

from ocrd_hwsep.layout import Line, Region
from ocrd_hwsep.lines.page import cut_by_net


class Page:
    def __init__(self):
        self.ink, self.tracks = {"print": np.zeros((600, 1000), bool), "hand": np.zeros((600, 1000), bool)}, []

    def line(self, left, top, words, kind="print", height=20):
        write(own := np.zeros((600, 1000), bool), left, top, words, height)
        self.ink[kind] |= own
        self.tracks.append(track(left, top, np.flatnonzero(own.any(axis=0))[-1], height))
        return own

    def image(self):
        return scanned(self.ink["print"] | self.ink["hand"])

    def cut(self, image=None, given=None, **more):
        image = self.image() if image is None else image
        return cut_by_net(image, field_of(image, self.tracks, **self.ink), None, given, **more)


def letters(cut):
    return [[len(word.parts) for word in row.words] for row in cut.rows]


def box(left, top, right, bottom):
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


@pytest.mark.parametrize("height", [14, 21, 56])
def test_words_end_at_spaces(height):
    page = Page()
    page.line(40, 60, (3, 5, 2), height=height), page.line(40, 60 + 2 * height, (4, 1, 6), height=height)
    assert letters(page.cut()) == [[3, 5, 2], [4, 1, 6]]


def test_words_end_at_narrow_spaces_where_all_letters_are_joined():
    page = Page()
    for left in 40, 230, 420:
        write(page.ink["hand"], left, 60, [6], 40)
        page.ink["hand"][78:82, left : left + 176] = True
    page.tracks.append(track(40, 60, 596, 40))
    assert letters(page.cut()) == [[1, 1, 1]]


def test_a_word_ends_where_the_kind_changes():
    page = Page()
    page.ink["hand"][:, 95:] = page.line(40, 60, [9])[:, 95:]
    assert letters(page.cut()) == [[4, 5]]


def test_pencil_beside_black_type_has_its_own_threshold():
    page = Page()
    page.line(40, 60, (3, 5))
    pencil, image = page.line(40, 100, (4, 6), "hand"), page.image()
    image[pencil] = 212
    assert letters(page.cut(image)) == [[3, 5], [4, 6]]


def test_white_type_on_a_band_is_ink():
    page = Page()
    white, image = page.line(80, 220, (5, 4, 7)), page.image()
    image[190:270, 40:860], image[white] = 20, 235
    assert letters(page.cut(image)) == [[5, 4, 7]]


def test_a_rule_under_the_letters_joins_no_words():
    page = Page()
    page.line(40, 60, (3, 5, 4, 6))
    image = page.image()
    image[80:82, 20:900] = 30
    assert [len(row.words) for row in page.cut(image).rows] == [4]


def test_lines_whose_letters_touch_keep_their_own_ink():
    page = Page()
    page.line(40, 60, (4, 4)), page.line(40, 88, (4, 4))
    page.ink["print"][80:88, 40:43] = True
    upper, lower = (sum(word.sums.ink for word in row.words) for row in page.cut().rows)
    assert upper == pytest.approx(lower, rel=0.03)


def test_page_numbers_follow_their_titles():
    page = Page()
    for row in range(8):
        page.line(60, 60 + 44 * row, (4, 3 + row % 3)), page.line(900, 60 + 44 * row, [2])
    assert [len(row.words) for row in page.cut().rows] == [2, 1] * 8


def test_a_heading_does_not_tie_two_columns_into_one_region():
    page = Page()
    page.line(300, 20, (6, 6, 6, 6))
    for line in range(14):
        page.line(40, 56 + 36 * line, np.roll((4, 7, 5, 6, 3), line)), page.line(500, 56 + 36 * line, (9, 9, 8))
    assert [len(row.words) for row in page.cut().rows] == [4] + [5] * 14 + [3] * 14
    assert np.bincount([row.region for row in page.cut().rows]).tolist() == [1, 14, 14]


def test_a_line_is_parted_between_the_given_regions_that_it_crosses():
    page = Page()
    page.line(40, 60, (6, 6, 6, 6))
    cut = page.cut(given=[Region(box(232, 40, 600, 100)), Region(box(20, 40, 232, 100))])
    assert [(row.region, len(row.words)) for row in cut.rows] == [(0, 2), (1, 2)]


def test_a_given_line_is_one_row_whatever_the_net_has_traced():
    page = Page()
    page.line(40, 60, (3, 4)), page.line(400, 60, [5])
    cut = page.cut(given=[Region(box(20, 40, 600, 100), lines=[Line(box(30, 54, 590, 86))])])
    assert letters(cut) == [[3, 4, 5]] and cut.rows[0].line == 0


def test_outside_the_regions_only_handwriting_is_kept():
    page = Page()
    page.line(40, 60, (3, 4)), page.line(40, 300, [5]), page.line(500, 400, (6, 2), "hand")
    given = [Region(box(20, 40, 600, 100))]
    assert letters(page.cut(given=given)) == [[3, 4]]
    assert letters(page.cut(given=given, look_outside=True)) == [[3, 4], [6, 2]]


@pytest.mark.parametrize(
    ("gaps", "space"),
    [((3, 3, 8, 3), 19), ((1, 1, 1, 1), 4)],
    ids=["a typewriter's narrow letters leave wide gaps", "tight type has narrow spaces"],
)
def test_a_space_is_what_is_wide_in_its_line(gaps, space):
    page, left = Page(), 40
    for gap in (*gaps, space) * 6:
        write(page.ink["print"], left, 60, [1], 24)
        left += 14 + gap
    page.tracks.append(track(40, 60, left - space, 24))
    assert letters(page.cut()) == [[5] * 6]
