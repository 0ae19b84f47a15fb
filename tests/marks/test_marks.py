from types import SimpleNamespace

import numpy as np
import pytest
from fields import field_of
from stages import always, row_of, said

from ocrd_hwsep.context.assemble import Verdicts
from ocrd_hwsep.layout import HAND, Mark, route_probabilities
from ocrd_hwsep.learn import yes_no
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.marks.pictures import find_pictures
from ocrd_hwsep.marks.proposals import NAMES, accepted, boxes_round, find_marks, overlaps, propose
from ocrd_hwsep.marks.stamp_letters import without_stamp_letters
from ocrd_hwsep.net.close_look import ANSWERS
from ocrd_hwsep.net.outputs import OF_HAND, OF_PRINT, OF_STAMP

PAPER = np.full((600, 800), 240, np.uint8)


def box(left, top, right, bottom):
    mask = np.zeros(PAPER.shape, bool)
    mask[top:bottom, left:right] = True
    return mask


def test_the_judge_decides_on_what_the_net_proposes():
    name = box(400, 500, 700, 560)
    field = field_of(PAPER, areas={"stamp": box(100, 200, 260, 320), "signature": name}, hand=name)
    [stamp] = find_marks(field, 20, {"stamp": always("H.9"), "signature": always("H.4")})
    assert (stamp.kind, stamp.confidence) == ("stamp", pytest.approx(0.9))
    assert boxes_round([stamp.polygon])[0] == pytest.approx([100, 200, 260, 320], abs=9)


def test_the_close_look_at_a_place_is_told_of_every_proposal_there():
    field, windows, told = field_of(PAPER, areas={"stamp": box(100, 200, 260, 320)}), [], []

    def look(asked):
        windows.extend(asked)
        return np.tile(3.0 * (np.array(ANSWERS) == "stamp"), (len(asked), 1))

    judge = SimpleNamespace(predict=lambda columns: told.append(columns) or always("H.9").predict(columns))
    find_marks(field, 20, {"stamp": judge}, look), find_marks(field, 20, {"stamp": judge})
    assert [(window.x, window.y) for window in windows] == [pytest.approx((180, 260), abs=3)]
    assert [columns[:, NAMES.index("close")].tolist() for columns in told] == [[3, 3], [0, 0]]


def test_readings_keep_the_numbers_that_stored_judges_know():
    name = box(400, 500, 700, 560)
    columns = propose(field_of(PAPER, areas={"signature": name}, hand=name), "signature", 20).columns
    assert columns[:, NAMES.index("reading")].tolist() == [0, 1, 1, 2]


def test_of_two_proposals_for_one_mark_the_likelier_stays():
    boxes = np.array([(0, 0, 10, 10), (0, 0, 10, 5), (20, 0, 30, 10), (40, 0, 50, 10)], float)
    assert [each[0, 1] for each in overlaps(boxes, boxes)] == [0.5, 1]
    assert accepted(boxes, np.array([0.7, 0.9, 0.6, 0.4])) == [1, 2]


def test_pictures_have_their_kind_and_the_edge_of_the_book_is_none():
    staff, plate, edge = box(100, 60, 700, 140), box(200, 250, 500, 500), box(770, 0, 800, 600)
    pictures = find_pictures(field_of(PAPER, areas={"music": staff}, picture=staff | plate | edge), 20)
    assert [picture.kind for picture in pictures] == ["music", "image"]
    assert boxes_round([pictures[1].polygon])[0] == pytest.approx([200, 250, 500, 500], abs=9)


def test_a_yes_no_forest_learns_the_rate_of_yes():
    columns, answers = np.repeat([[0.0], [1.0]], 500, axis=0), np.r_[np.arange(500) < 100, np.arange(500) < 450]
    forest = yes_no.fit(columns, answers, np.ones(1000), Settings())
    assert yes_no.chances(forest, np.array([[0.0], [1.0]])) == pytest.approx([0.2, 0.9], abs=0.01)


def test_in_a_stamp_only_words_of_another_ink_are_handwriting():
    image, words = np.full((600, 800, 3), 240, np.uint8), row_of(3)
    image[40:140:6, :190] = image[75:100:2, :80] = image[75:100:2, 190:270] = 190, 40, 40
    image[75:100, 95:175] = 240
    image[76:100:3, 95:175] = 30, 40, 150
    field = field_of(image, stamp=box(0, 40, 190, 140), hand=box(95, 75, 175, 100))
    stamp = Mark("stamp", 1, np.array([(0, 40), (185, 40), (185, 140), (0, 140)]))
    after = without_stamp_letters(words, said("H.9 H.9 H.9"), [stamp], field)
    assert route_probabilities(after)[:, HAND] == pytest.approx([0, 0.9, 0.9])


def test_a_lines_confidence_counts_that_it_may_be_noise():
    assert Verdicts(row_of(1), np.array([[0.1, 0, 0.6, 0, 0.3]])).poll(np.array([0])).confidence == pytest.approx(0.6)


def test_print_that_a_stamp_crosses_is_no_handwriting():
    words, field = row_of(3), field_of(np.full((600, 800, 3), 240, np.uint8))
    words.seen[:, [OF_PRINT, OF_STAMP, OF_HAND]] = (0.5, 0.3, 0.2), (0.1, 0.2, 0.7), (0.5, 0.3, 0.2)
    stamp = Mark("stamp", 0.7, np.array([(0, 40), (185, 40), (185, 140), (0, 140)]))
    after = without_stamp_letters(words, said("H.9 H.9 H.9"), [stamp], field)
    assert route_probabilities(after)[:, :2] == pytest.approx(np.array([(1, 0), (0.1, 0.9), (0.1, 0.9)]))
