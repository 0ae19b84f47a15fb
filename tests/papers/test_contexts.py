from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from stages import in_a_row, said, table

from ocrd_hwsep.layout import CLASSES, HANDWRITTEN, MEDIEVAL, PRINTED, ROUTE_OF, TYPEWRITTEN, decide
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.model.methods import CONTEXTS, LEARNERS, VOTES
from ocrd_hwsep.papers.awal import crf
from ocrd_hwsep.papers.grzejszczak import regrouping
from ocrd_hwsep.papers.shared.neighbours import neighbours, side_neighbours

CONFIDENCE = ("confidence-gaussian", "confidence-poly2", "confidence-poly4")
METHODS = ("none", "knn", "knn-constrained", *CONFIDENCE, "neighbour-crf", "line-crf", "dominant")


@dataclass
class Always:
    answer: str

    def predict(self, columns):
        assert np.isfinite(columns).all()
        return np.repeat(said(self.answer), len(columns), axis=0)


def after(method, words, before, learned=None):
    return "".join("PHN"[route] for route in ROUTE_OF[decide(CONTEXTS[method].relabel(words, said(before), learned))])


@pytest.mark.parametrize("scale", [0.25, 1, 4])
@pytest.mark.parametrize(
    ("heights", "before", "expected"),
    [
        pytest.param([60, 25, 64, 90, 58], "H.99 P.6 H.97 P.85 H.95", "HHHHH", id="a: unsure words follow"),
        pytest.param(
            [24, 26, 55, 52, 60, 57, 54],
            "P.99 P.98 H.99 P.97 H.95 H.98 H.96",
            "PPHHHHH",
            id="b: sure and small print stays, a figure of the dominant height follows",
        ),
        pytest.param([25, 24, 26, 55, 60], "P.99 P.99 P.99 H.98 H.97", "PPPHH", id="c: sure handwriting stays"),
        pytest.param([26, 30], "H.93 P.99", "PP", id="d: of two words the surer dominates"),
    ],
)
def test_figure_4_of_the_pseudo_lines_paper(heights, before, expected, scale):
    words = in_a_row(np.multiply(heights, scale), text_height=25 * scale)
    assert after("dominant", words, before) == expected


def test_dominance_ends_with_the_line_and_its_limits_are_strict():
    assert after("dominant", in_a_row([25] * 5, line=[0, 0, 0, 1, 1]), "P.9 P.9 H.9 H.9 H.9") == "PPPHH"
    assert after("dominant", in_a_row([25, 25, 25, 35, 34]), "P.9 P.9 P.9 H.9 H.9") == "PPPHP"


def test_a_moved_word_keeps_its_own_class_inside_the_route():
    probabilities = np.array([[0.9, 0, 0.1, 0, 0], [0.9, 0, 0.1, 0, 0], [0.1, 0.3, 0.6, 0, 0]])
    moved = CONTEXTS["dominant"].relabel(in_a_row([25] * 3), probabilities, None)
    assert moved == approx(np.array([*probabilities[:2], [0.225, 0.675, 0.1, 0, 0]]))


def test_distances_are_between_boxes_and_thrice_as_long_downwards():
    words = table([(0, 0, 400, 25), (420, 0, 50, 25), (0, 35, 50, 25), (2000, 0, 50, 25)])
    others, distance = neighbours(words)
    assert (others[0, :2].tolist(), distance[0, :3].tolist()) == ([1, 2], [20, 30, np.inf])
    assert side_neighbours(words).tolist() == [[-1, 0, -1, -1], [1, -1, -1, -1]]


def test_two_neighbours_outvote_a_word_unless_they_are_far_or_small():
    assert after("knn", in_a_row([25] * 3), "P.6 H.99 P.6") == "PPP"
    assert after("knn", in_a_row([25] * 3, gap=101), "P.6 H.99 P.6") == "PHP"
    assert after("knn", in_a_row([25] * 2), "P.6 H.99") == "PH"
    assert after("knn", in_a_row([25] * 3, ink=[24, 100, 25]), "P.6 H.99 P.6") == "PPP"
    assert after("knn-constrained", in_a_row([25] * 3, ink=[24, 100, 25]), "P.6 H.99 P.6") == "PHP"
    assert after("knn-constrained", in_a_row([25] * 3, ink=[25, 100, 25]), "P.6 H.99 P.6") == "PPP"


def test_the_three_weighting_functions():
    assert regrouping.gaussian(0.5, 10) == approx(0.5 * np.exp(-0.4))
    assert regrouping.poly2(0.5, 11) == approx(0.3)
    assert regrouping.poly4(0.5, 11) == approx(0.34)


@pytest.mark.parametrize(("method", "reach"), list(zip(CONFIDENCE, (22, 29, 26))))
def test_confidence_carries_as_far_as_its_function_stays_above_the_words_own(method, reach):
    assert after(method, in_a_row([25] * 2, gap=reach), "P1 H.6") == "PP"
    assert after(method, in_a_row([25] * 2, gap=reach + 1), "P1 H.6") == "PH"


def test_columns_of_the_neighbour_field():
    words = table([(0, 0, 50, 20), (60, 0, 50, 40)], ink=[500, 250])
    left, right = crf.neighbour_columns(words, said("P.8 H.7"))
    assert left == approx([0] * 6 + [0.3, 0.7, 0, np.log(1 / 2), -1, np.log(4)])
    assert right == approx([0.8, 0.2, 0, np.log(2), 0.5, np.log(1 / 4)] + [0] * 6)


def test_columns_of_the_line_field():
    words = in_a_row([20, 30, 50], ink=[800, 1200, 1000])
    words.components, words.gap_variance = np.array([4, 8, 3]), np.array([1, 1, 9])
    assert crf.line_columns(words, said("P.8 P.9 H.7"))[2] == approx([2 / 3, 1 / 3, 0, *np.log([3, 2, 0.5, 0.5, 5])])


@pytest.mark.parametrize("method", ["neighbour-crf", "line-crf"])
def test_fields_average_the_two_classifiers(method):
    assert CONTEXTS[method].relabel(in_a_row([25]), said("H.6"), Always("P.9")) == approx(said("P.65"))


@pytest.mark.parametrize("method", ["neighbour-crf", "line-crf"])
def test_fields_learn_that_lines_hold_one_kind(method):
    random, line = np.random.default_rng(0), np.arange(600) // 10
    words = table([(n % 10 * 95, n // 10 * 80, 80, 25) for n in range(600)], line)
    truth = np.where(line % 2, HANDWRITTEN, PRINTED)
    wrong = random.random(600) < 0.1
    before = " ".join("PH"[int(odd != bad)] + (".6" if bad else ".9") for odd, bad in zip(line % 2, wrong))
    context = CONTEXTS[method]
    learned = LEARNERS[context.learner](context.columns(words, said(before)), truth, np.ones(600), Settings())
    assert (decide(context.relabel(words, said(before), learned)) != truth).sum() < wrong.sum() / 3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [1, 2, 5000])
@pytest.mark.parametrize("spread", [1, 5000])
def test_any_page_gives_probabilities(method, count, spread):
    """With a spread of 1, all boxes are empty and lie on each other."""
    random = np.random.default_rng(0)
    boxes = random.integers(spread, size=(count, 4)) // [1, 1, 50, 100]
    probabilities = random.dirichlet(np.full(len(CLASSES), 0.1), count)
    result = CONTEXTS[method].relabel(table(boxes, np.arange(count) // 7), probabilities, Always("N.9"))
    assert result.shape == probabilities.shape and result.min() >= 0
    assert result.sum(axis=1) == approx(1)


def test_majority_counts_words_and_is_silent_on_a_tie():
    vote = VOTES["majority"].decide
    assert vote(np.array([1, 1, 99]), said("P.6 P.6 H1"), None) == approx([2 / 3, 0, 1 / 3, 0, 0])
    assert vote(np.array([1, 99]), said("P.6 H1"), None) is None


def test_weighted_vote_counts_surface_and_confidence():
    vote = VOTES["weighted"].decide
    assert vote(np.array([10, 10, 80]), said("P.6 P.6 H1"), None) == approx(said("H.88")[0])
    assert vote(np.array([10, 10]), said("P.6 H.9"), None) == approx(said("H.65")[0])


@pytest.mark.parametrize("name", ["majority", "weighted"])
def test_votes_choose_the_route_before_the_class(name):
    words = np.eye(len(CLASSES))[[PRINTED] * 3 + [HANDWRITTEN] * 2 + [MEDIEVAL] * 3 + [TYPEWRITTEN]]
    assert decide(VOTES[name].decide(np.ones(9), words, None)) == MEDIEVAL


def test_learned_vote_can_learn_what_counting_cannot():
    """Here one sure handwritten word among unsure ones marks a handwritten region."""
    vote, ink = VOTES["learned"], np.ones(5)
    regions = [said(f"P.{n} P.8 P.8 P.8 {last}") for n in range(70, 80) for last in ("H.99", "H.6")]
    truth = np.tile([HANDWRITTEN, PRINTED], 10)
    columns = np.array([vote.columns(ink, words) for words in regions])
    learned = LEARNERS[vote.learner](columns, truth, np.ones(20), Settings())
    assert [decide(vote.decide(ink, words, learned)) for words in regions] == truth.tolist()
    assert {int(decide(VOTES["weighted"].decide(ink, words, None))) for words in regions} == {PRINTED}
