import numpy as np
import pytest
from pytest import approx
from stages import drawn, filled

from ocrd_hwsep.model.methods import SEGMENTERS
from ocrd_hwsep.papers.grzejszczak.double_rlsa import smear
from ocrd_hwsep.papers.shared.word_gaps import USUAL, word_gap

NAMES = ("double-rlsa", "pseudo-lines", "dilation", "word-blocks")


def letters(top, counts, letter_gap=3, word_gap=18, left=20):
    """A line of words whose letters are 15 by 25 pixels."""
    boxes = []
    for count in counts:
        boxes += [(left + n * (15 + letter_gap), top, 15, 25) for n in range(count)]
        left = boxes[-1][0] + 15 + word_gap
    return boxes


def found(name, boxes):
    """The left, top, width and height of each word, line by line."""
    return [[(w.x, w.y, *w.mask.shape[::-1]) for w in line] for line in SEGMENTERS[name](filled(boxes), 25.0)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("scale", [1, 3])
def test_two_lines_of_words(name, scale):
    ink = filled(letters(20, [3, 1, 4]) + letters(70, [2, 5]), (120, 300)).repeat(scale, 0).repeat(scale, 1)
    lines = SEGMENTERS[name](ink, 25.0 * scale)
    assert [[(w.x / scale, w.y / scale, w.mask.sum() / 375 / scale**2) for w in line] for line in lines] == [
        [(20, 20, 3), (89, 20, 1), (122, 20, 4)],
        [(20, 70, 2), (71, 70, 5)],
    ]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("density", [0, 0.01, 0.3, 1])
def test_words_are_tight_and_share_no_ink(name, density):
    ink = np.random.default_rng(0).random((90, 200)) < density
    taken = np.zeros(ink.shape, int)
    for line in SEGMENTERS[name](ink, 8.0):
        assert line and [word.x for word in line] == sorted(word.x for word in line)
        for word in line:
            assert all(edge.any() for edge in (word.mask[0], word.mask[-1], word.mask[:, 0], word.mask[:, -1]))
            taken[word.y : word.y + len(word.mask), word.x : word.x + word.mask.shape[1]] += word.mask
    assert (taken <= ink).all()
    assert density < 0.3 or taken.sum() > 0.9 * ink.sum()


def test_smearing_fills_short_runs_between_ink_only():
    assert (smear(drawn(".#..#....#."), 3) == drawn(".####....#.")).all()


def test_the_threshold_lies_in_the_valley_between_the_two_peaks():
    assert word_gap(np.array([2] * 9 + [12] * 3) / 16) == approx(7 / 16)
    assert word_gap(np.array([6] * 9 + [20] * 3) / 16) == approx(13 / 16)
    assert word_gap(np.array([2] * 9) / 16) == word_gap(np.array([12] * 9) / 16) == USUAL


@pytest.mark.parametrize("name", ["double-rlsa", "pseudo-lines"])
def test_each_line_has_its_own_threshold(name):
    """The gap between the first line's words is that between the second's letters."""
    lines = found(name, letters(20, [4, 4, 4], 1, 9) + letters(70, [4, 4, 4], 9, 30))
    assert [[width for _, _, width, _ in line] for line in lines] == [[63] * 3, [87] * 3]


@pytest.mark.parametrize("name", ["double-rlsa", "pseudo-lines", "word-blocks"])
def test_a_dot_joins_the_nearest_word_and_a_stray_one_none(name):
    lines = found(name, [*letters(20, [3]), *letters(70, [3]), (25, 63, 4, 4), (500, 300, 4, 4)])
    assert lines == [[(20, 20, 51, 25)], [(20, 63, 51, 32)]]


def test_a_tall_stroke_ties_lines_together_in_rlsa_but_not_in_pseudo_lines():
    boxes = [*letters(20, [3]), *letters(90, [3]), (100, 20, 8, 95)]
    assert [len(line) for line in found("double-rlsa", boxes)] == [3]
    assert [len(line) for line in found("pseudo-lines", boxes)] == [1, 1, 1]


@pytest.mark.parametrize(("width", "lines"), [(100, 1), (300, 3)])
def test_a_large_component_joins_no_pseudo_line(width, lines):
    assert len(found("pseudo-lines", [*letters(20, [3]), *letters(65, [3]), (100, 20, width, 70)])) == lines


def test_merged_boxes_reach_what_no_single_box_does():
    """The third box is too far from the first, and too far above the second."""
    assert found("word-blocks", [(40, 40, 15, 25), (58, 60, 40, 15), (90, 32, 15, 25)]) == [[(40, 32, 65, 43)]]
    assert len(sum(found("word-blocks", [(58, 60, 40, 15), (90, 32, 15, 25)]), [])) == 2
