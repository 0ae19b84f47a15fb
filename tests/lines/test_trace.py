"""What the net is taught of a line is read back as that line."""

import numpy as np
import pytest
from fields import field_of, track

from ocrd_hwsep.lines.page_turn import set_upright
from ocrd_hwsep.lines.trace import joined, trace, without_core
from ocrd_hwsep.lines.track import Track, through_ink
from ocrd_hwsep.net.field import better_scale
from ocrd_hwsep.net.outputs import LINE_OUTPUTS

PAPER = np.full((600, 800), 235, np.uint8)
EVERYWHERE = np.ones(PAPER.shape, bool)


def ends(tracks):
    return np.array(sorted(each.middle[[0, -1]].ravel().tolist() for each in tracks))


@pytest.mark.parametrize("degrees", [0, 3, -20, 45, 90])
@pytest.mark.parametrize(("above", "below"), [(6, 5), (16, 9), (30, 25)])
def test_a_line_comes_back_with_its_ends_height_and_direction(degrees, above, below):
    way = 200 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    true = Track(np.array([(400, 300) - way, (400, 300) + way]), above, below)
    [found] = trace(field_of(PAPER, [true]))
    assert ends([found]) == pytest.approx(ends([true]), abs=3)
    assert (found.above, found.below) == pytest.approx((above, below), rel=0.03)


def test_a_curved_line_is_followed():
    x = np.linspace(60, 740, 40)
    [found] = trace(field_of(PAPER, [Track(np.c_[x, 300 + 25 * np.sin(x / 160)], 10, 10)]))
    assert found.middle[:, 1] == pytest.approx(300 + 25 * np.sin(found.middle[:, 0] / 160), abs=5)


def test_close_lines_and_columns_stay_apart():
    true = [track(left, top, left + 330) for left in (50, 394) for top in range(100, 400, 19)]
    assert len(trace(field_of(PAPER, true))) == len(true)


def test_a_core_that_runs_across_a_gutter_is_parted_but_a_heading_is_not():
    columns = [track(left, top, left + 330) for left in (50, 400) for top in (100, 130, 160, 220, 250, 280)]
    written = EVERYWHERE.copy()
    written[:, 380:400] = False
    found = trace(field_of(PAPER, [*columns, track(50, 190, 730), track(50, 60, 730)], print=written))
    assert sorted(round(each.length, -2) for each in found) == [300] * 14 + [700]


def test_so_is_the_last_row_of_two_columns():
    columns = [track(left, top, left + 330) for left in (50, 400) for top in (100, 130, 160, 190)]
    written = EVERYWHERE.copy()
    written[:, 380:400] = False
    found = trace(field_of(PAPER, [*columns, track(50, 220, 730)], print=written))
    assert [round(each.length, -2) for each in found] == [300] * 10


def test_a_scrap_of_core_at_a_break_does_not_keep_the_parts_of_a_line_apart():
    spans = [(20, 50), (150, 50)], [(150, 49), (150, 58)], [(155, 51), (300, 51)]
    tracks = joined(field_of(PAPER, []), [Track(np.array(span, float), 5, 5) for span in spans])
    assert max(each.length for each in tracks) == pytest.approx(280, abs=1)


def test_one_clear_end_keeps_two_columns_apart():
    columns = [track(left, top, left + 330) for left in (50, 410) for top in (100, 130, 160, 190)]
    field = field_of(PAPER, columns)
    field.lines[LINE_OUTPUTS.index("end"), :, int(400 * field.scale) :] = 255
    field.lines[LINE_OUTPUTS.index("end"), :, : int(400 * field.scale)] = 117  # a chance of a sixth
    assert len(joined(field, [each.scaled(2 * field.scale) for each in columns])) == len(columns)


def test_a_break_in_a_core_ends_no_line():
    field = field_of(PAPER, [track(50, 100, 700)])
    field.lines[:4, :, 90:96] = 0
    assert ends(trace(field)) == pytest.approx(np.array([(50, 110, 700, 110)]), abs=3)


@pytest.mark.parametrize(("turn", "stacked"), [(0, True), (1, False)])
def test_upright_signs_in_a_column_are_stacked(turn, stacked):
    field = field_of(PAPER, [Track(np.array([(300.0, 50), (300, 500)]), 15, 15)], turns={turn: EVERYWHERE})
    assert [set_upright(PAPER, field, None, each).stacked for each in trace(field)] == [stacked]


def test_writing_without_a_core_gets_a_track():
    written = np.zeros(PAPER.shape, bool)
    written[200:220, 100:300] = True
    field = field_of(PAPER, hand=written)
    assert ends(without_core(field, field.writing < 0)) == pytest.approx(np.array([(98, 210, 302, 210)]), abs=4)
    assert without_core(field, field.writing > 0) == []


def test_a_track_runs_through_the_middle_of_its_ink():
    points = np.argwhere(np.ones((21, 300)))[:, ::-1] + (40, 100)
    found = through_ink(points, np.array([1.0, 0]))
    assert found.middle[:, 1] == pytest.approx(110) and (found.length, found.height) == pytest.approx((300, 21))


@pytest.mark.parametrize(("height", "scale"), [(20, None), (9, 16 / 9), (4, 2), (128, 0.25)])
def test_text_of_an_odd_size_gets_a_second_look(height, scale):
    field = field_of(PAPER, [track(50, 200, 700, height)], print=EVERYWHERE)
    assert better_scale(field) == (scale and pytest.approx(scale, rel=0.03))
