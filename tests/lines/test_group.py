import numpy as np

from ocrd_hwsep.lines.group import blocks_of
from ocrd_hwsep.lines.track import Track

HEIGHT, LEADING = 20, 36


def tracks_of(lines):
    """Each line is its left end, its right end and its row."""
    return [Track(np.array([(x, LEADING * row) for x in ends], float), *[HEIGHT / 2] * 2) for *ends, row in lines]


def is_read_as_listed(lines):
    tracks = tracks_of(lines)
    order = np.random.default_rng(0).permutation(len(tracks))
    blocks = blocks_of([tracks[number] for number in order], np.zeros(len(tracks), bool))
    return [order[number] for block in blocks for number in block.tracks] == list(range(len(tracks)))


def column(left, right, rows):
    return [(left, right, row) for row in rows]


def test_a_wide_space_does_not_take_its_row_out_of_the_paragraph():
    tracks = tracks_of([(100, 1000, 0), (0, 760, 1), (800, 1000, 1), *column(0, 1000, range(2, 6))])
    assert [block.tracks for block in blocks_of(tracks, np.zeros(7, bool))] == [list(range(7))]


def test_short_verses_side_by_side_are_columns():
    assert is_read_as_listed([*column(0, 170, range(8)), *column(260, 420, range(8))])


def test_an_amount_follows_its_item_although_headings_stand_between_the_items():
    entries = [[(250, 650, row), (0, 330, row + 1), (900, 950, row + 1)] for row in range(0, 12, 2)]
    assert is_read_as_listed([line for entry in entries for line in entry])


def test_a_page_number_follows_its_title_although_figures_are_lower_than_letters():
    tracks = tracks_of([line for row in 1.4 * np.arange(12) for line in ((0, 400, row), (900, 930, row))])
    for number in tracks[1::2]:
        number.above = number.below = 0.4 * HEIGHT
    assert [block.tracks for block in blocks_of(tracks, np.zeros(24, bool))] == [list(range(24))]


def test_the_number_of_every_fifth_verse_does_not_interrupt_them():
    assert is_read_as_listed([*column(0, 800, range(20)), *column(860, 900, range(4, 20, 5))])


def test_a_note_beside_running_text_does_not_interrupt_it():
    assert is_read_as_listed([*column(0, 800, range(12)), *column(860, 980, range(4, 6))])


def test_a_line_that_strays_over_the_gutter_leaves_the_columns_in_turn():
    left = [*column(0, 400, range(1, 22)), (0, 520, 22), *column(0, 400, range(23, 28))]
    assert is_read_as_listed([*left, *column(460, 860, range(18))])


def test_a_line_across_the_gutter_does_not_interleave_the_columns():
    left, right = [(0, 80, 1), *column(0, 400, range(2, 14))], column(460, 860, range(1, 14))
    assert is_read_as_listed([(0, 860, 0), *left, *right])


def test_a_heading_that_joins_one_column_still_parts_those_above_it_from_those_below():
    above = [*column(0, 400, range(12)), *column(460, 860, range(12))]
    below = [*column(0, 400, range(16, 28)), *column(460, 860, range(17, 28))]
    assert is_read_as_listed([*above, (200, 660, 15), *below])


def test_a_table_in_one_column_does_not_take_in_the_text_of_the_other():
    table = [(left, left + 80, row) for row in range(14, 22) for left in (460, 620, 780)]
    left = [*column(0, 400, range(12)), *column(0, 400, range(14, 22))]
    assert is_read_as_listed([*left, *column(460, 860, range(12)), *table])
