import cv2
import numpy as np
import pytest
import shapely
from drawing import HEIGHT, paragraph, scanned, write

from ocrd_hwsep.clean.ink import prepare
from ocrd_hwsep.layout import Line, Region
from ocrd_hwsep.lines.order import reading_order
from ocrd_hwsep.lines.outline import baseline, outline
from ocrd_hwsep.papers.ricquebourg import kalman, tracking
from ocrd_hwsep.papers.ricquebourg.voronoi import two_means
from ocrd_hwsep.papers.shared.blocks.page import segment_page
from ocrd_hwsep.papers.shared.blocks.regions import find_regions
from ocrd_hwsep.papers.shared.cleaning.rules import remove_rules


def box(left, top, right, bottom):
    return Region(np.array([(left, top), (right, top), (right, bottom), (left, bottom)]))


def rows_of(ink, regions=None):
    regions = regions or [box(0, 0, *ink.shape[::-1])]
    return segment_page(remove_rules(prepare(scanned(ink))), regions, kalman.segment)


def test_the_filter_agrees_with_the_matrix_form():
    points, expected = np.zeros((20, 6), bool), [10.0]
    points[(10, 11, 11, 13, 12, 14), range(6)] = True
    state, covariance = np.array([10.0, 0]), np.diag([tracking.MEASUREMENT_VARIANCE, tracking.FIRST_SLOPE_VARIANCE])
    step, drift = np.array([[1, 1], [0, 1]]), np.diag([tracking.ROW_DRIFT, tracking.SLOPE_DRIFT])
    for seen in (11, 11, 13, 12, 14):
        state, covariance = step @ state, step @ covariance @ step.T + drift
        gain = covariance[:, 0] / (covariance[0, 0] + tracking.MEASUREMENT_VARIANCE)
        state, covariance = state + gain * (seen - state[0]), covariance - np.outer(gain, covariance[0])
        expected.append(state[0])
    number, _, rows = tracking.follow(points, gate=4, longest_gap=1)
    assert not number.any() and rows == pytest.approx(expected)


def test_a_track_keeps_its_slope_across_a_gap():
    points = np.zeros((60, 80), bool)
    columns = np.r_[0:45, 60:80]
    points[5 + columns // 2, columns] = True
    assert np.unique(tracking.track(points, gate=2, longest_gap=16)).tolist() == [0, 1]
    assert np.unique(tracking.track(points, gate=2, longest_gap=10)).tolist() == [0, 1, 2]


def test_two_means_lies_between_the_centres():
    assert two_means(np.array([1, 2, 3, 10, 12.0])) == (2 + 11) / 2


@pytest.mark.parametrize("height", [14, 20, 42])
def test_lines_and_words_at_any_size(height):
    lines = kalman.segment(paragraph(height=height), height)
    letters = [[cv2.connectedComponents(word.mask.view(np.uint8))[0] - 1 for word in line] for line in lines]
    assert letters == [np.roll((3, 5, 2, 4, 6), line).tolist() for line in range(5)]


def test_a_stroke_that_joins_two_lines_is_cut():
    ink = paragraph(lines=2)
    ink[40:100, 40:43] = True
    upper, lower = kalman.segment(ink, HEIGHT)
    assert upper[0].y + len(upper[0].mask) == lower[0].y == pytest.approx(70, abs=3)


def test_accents_join_their_words():
    ink = paragraph(lines=2)
    ink[32:36, 44:48] = ink[72:76, 58:62] = True
    lines = kalman.segment(ink, HEIGHT)
    assert [(len(line), line[0].y) for line in lines] == [(5, 32), (5, 72)]


def test_outline_and_baseline():
    ink = paragraph(lines=1)
    ink[60:75, 40:43] = True
    (words,) = kalman.segment(ink, HEIGHT)
    polygon = shapely.Polygon(outline(words, HEIGHT))
    assert polygon.is_valid and shapely.contains_xy(polygon, *np.nonzero(ink)[::-1]).all()
    assert polygon.area < 1.5 * HEIGHT * np.ptp(np.nonzero(ink)[1])
    assert set(baseline(words, HEIGHT)[:, 1]) == {59}


@pytest.mark.parametrize("angle", [-25, 8, 90])
def test_turned_text_is_set_upright(angle):
    ink = np.pad(paragraph(), ((220, 220), (90, 90)))
    turned = cv2.warpAffine(ink.view(np.uint8), cv2.getRotationMatrix2D((350, 350), angle, 1), (700, 700))
    rows = rows_of(turned.view(bool))
    assert [len(row.words) for row in rows] == [5] * 5
    assert np.degrees(np.arctan2(*rows[0].frame.to_image[::-1, 0])) == pytest.approx(-angle, abs=1.5)


def test_a_vertical_rule_parts_the_cells_of_a_row():
    ink = np.zeros((300, 400), bool)
    for top in (60, 120, 180):
        write(ink, 100, top, [6])
        write(ink, 215, top, [6])
    assert [len(row.words) for row in rows_of(ink)] == [2] * 3
    ink[10:290, 198:200] = True
    assert [len(row.words) for row in rows_of(ink)] == [1] * 6


def test_nested_regions_share_no_ink():
    rows = rows_of(paragraph(), [box(0, 0, 519, 259), box(10, 70, 500, 150)])
    assert [row.region for row in rows] == [0, 0, 0, 1, 1]


def test_overlapping_lines_share_no_ink_but_one_inside_another_keeps_its_own():
    def ink_of(*boxes):
        region = box(0, 0, 519, 259)
        region.lines = [Line(box(*corners).polygon) for corners in boxes]
        return [sum(word.mask.sum() for word in row.words) for row in rows_of(paragraph(), [region])]

    one = paragraph(lines=1).sum()
    assert ink_of((9, 10, 500, 92), (9, 48, 500, 118)) == [one, one]
    assert ink_of((9, 25, 500, 75), (30, 38, 400, 62)) == [one, one]


def test_a_narrow_gutter_parts_columns():
    column = paragraph(lines=14)[:, 20:400]
    regions = find_regions(prepare(scanned(np.hstack([column, column]))))
    assert sorted((polygon[:, 0].max() < 405, polygon[:, 0].min() > 375) for polygon in regions) == [(0, 1), (1, 0)]


def test_columns_are_read_one_after_the_other_below_their_heading():
    heading, footer = (0, 0, 100, 10), (0, 90, 100, 99)
    left, right = [(0, 20, 45, 48), (0, 52, 45, 80)], [(55, 20, 100, 48), (55, 52, 100, 80)]
    assert reading_order(np.array([footer, *right, *left, heading])) == [5, 3, 4, 1, 2, 0]
