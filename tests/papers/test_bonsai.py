from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HANDWRITTEN, MEDIEVAL, NOISE, PRINTED, TYPEWRITTEN
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.papers.ricquebourg.bonsai import BINS, Bins, fit


def trained(columns, classes, weights=None, **settings):
    weights = np.ones(len(classes)) if weights is None else np.array(weights)
    return fit(np.array(columns, np.float32), np.array(classes), weights, Settings(**settings))


def three_classes(count=90):
    random = np.random.default_rng(0)
    classes = random.choice([PRINTED, HANDWRITTEN, NOISE], count)
    return (random.normal(size=(count, 3)) + classes[:, None] * [0.5, 0.2, 0]).astype(np.float32), classes


def test_two_rounds_worked_out_from_the_algorithm():
    columns = np.array([[1], [2], [3], [4], [5]])
    classes = [PRINTED, PRINTED, HANDWRITTEN, PRINTED, HANDWRITTEN]
    # Each pair weighs 1/10, as does the smoothing. Z is least at 2.5, where the left leaf is pure.
    first = trained(columns, classes, rounds=1, depth=1)
    left, right = np.log(3 / 1) / 2, np.log(2 / 3) / 2
    assert first.threshold[0] == 2.5
    assert first.scores(columns)[:, PRINTED] == approx([left, left, right, right, right])
    assert first.scores(columns)[:, HANDWRITTEN] == approx([-left, -left, -right, -right, -right])
    assert first.predict(columns)[0] == approx([0.75, 0, 0.25, 0, 0])
    # Then the rows weigh exp(-y h). The fourth is wrong and heavy, and moves the threshold to 4.5.
    weights = np.exp([-left, -left, right, -right, right])
    a, b, c, d, e = weights / weights.sum() / 2
    second = trained(columns, classes, rounds=2, depth=1)
    assert second.threshold[second.roots[1]] == 4.5
    added = (second.scores(columns) - first.scores(columns))[:, PRINTED]
    assert added == approx(np.log([(a + b + d + 0.1) / (c + 0.1)] * 4 + [0.1 / (e + 0.1)]) / 2, abs=1e-6)


def test_three_classes_agree_with_a_plain_search_of_every_threshold():
    columns, classes = three_classes(40)
    seen = np.unique(classes)
    sign = np.where(classes[:, None] == seen, 1, -1)
    weights, scores = np.full(sign.shape, 1 / sign.size), np.zeros(sign.shape)

    def masses(rows):
        return (weights * (sign > 0))[rows].sum(axis=0), (weights * (sign < 0))[rows].sum(axis=0)

    for _ in range(6):
        splits = [column <= value for column in columns.T for value in np.sort(column)[:-1]]
        left = min(splits, key=lambda rows: sum(np.sqrt(np.prod(masses(s), axis=0)).sum() for s in (rows, ~rows)))
        for side in (left, ~left):
            plus, minus = masses(side)
            scores[side] += np.log((plus + 1 / sign.size) / (minus + 1 / sign.size)) / 2
        weights = np.exp(-sign * scores) / np.exp(-sign * scores).sum()
    assert trained(columns, classes, rounds=6, depth=1).scores(columns)[:, seen] == approx(scores, abs=1e-5)


@pytest.mark.parametrize(("depth", "right"), [(1, 2), (2, 4)])
def test_exclusive_or_needs_depth_two(depth, right):
    columns, classes = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]), [PRINTED, HANDWRITTEN, HANDWRITTEN, PRINTED]
    forest = trained(columns, classes, rounds=20, depth=depth)
    assert (forest.predict(columns).argmax(axis=1) == classes).sum() == right


def test_resuming_equals_training_in_one_go():
    columns, classes = three_classes()
    whole = trained(columns, classes, rounds=8, depth=2)
    resumed = trained(columns, classes, rounds=5, depth=2, resume=trained(columns, classes, rounds=3, depth=2))
    assert len(resumed.roots) == 8
    assert resumed.predict(columns) == approx(whole.predict(columns), abs=1e-5)


def test_resuming_can_add_a_class_but_not_take_other_trees():
    start = trained([[0], [1]], [PRINTED, HANDWRITTEN], rounds=2)
    columns, classes = np.array([[0], [1], [2]]), [PRINTED, HANDWRITTEN, MEDIEVAL]
    probabilities = trained(columns, classes, rounds=10, resume=start).predict(columns)
    assert probabilities.argmax(axis=1).tolist() == classes
    assert not probabilities[:, [TYPEWRITTEN, NOISE]].any()
    with pytest.raises(InputError, match="bonsai"):
        trained(columns, classes, resume=replace(start, link="questions"))


def test_weights_decide_between_equal_rows():
    forest = trained([[0], [0]], [PRINTED, HANDWRITTEN], [0.5, 1.5], rounds=30)
    assert forest.predict(np.zeros((1, 1)))[0] == approx([0.25, 0, 0.75, 0, 0], abs=1e-4)


def test_thresholds_are_quantiles_at_any_scale():
    column = np.exp(np.linspace(-20, 20, 100 * BINS)).astype(np.float32)
    (thresholds,) = Bins(column[:, None]).thresholds
    assert np.bincount(np.searchsorted(thresholds, column)) == approx(np.full(BINS, 100), abs=1)
