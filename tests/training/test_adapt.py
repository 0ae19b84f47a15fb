"""Adapting, on made-up columns: the first tells the class, except in a collection that two others set apart."""

from dataclasses import replace

import numpy as np
import pytest

from ocrd_hwsep.context.method import Context
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import CLASSES, HANDWRITTEN, MEDIEVAL, NOISE, PRINTED, ROUTE_OF, decide
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.learn.residual_trees import shifts
from ocrd_hwsep.model.checks import CHECKS
from ocrd_hwsep.model.methods import CONTEXTS, LEARNERS
from ocrd_hwsep.model.model import Model
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.pipeline import predict
from ocrd_hwsep.training.adapt import adapt
from ocrd_hwsep.training.examples import UNKNOWN, Examples
from ocrd_hwsep.training.further_trees import MARGIN
from ocrd_hwsep.training.rehearsal import MOST_BYTES, recall, rehearsal

WIDTH = 5


def page(kind, centre, seed, words=200, width=WIDTH):
    columns = np.random.default_rng(seed).normal(0, 1, (words, width)).astype(np.float32)
    columns[:, :3] += centre[0], centre[1], centre[1]
    return Examples("", "", range(words), columns, np.full(words, kind), None, None, None)


def usual(seed):
    return [page(PRINTED, (-3, 0), seed), page(HANDWRITTEN, (3, 0), seed + 1)]


def odd(seed, words=200):
    return [page(MEDIEVAL, (-3, 7), seed, words)]


def trained(learner):
    pages = usual(0)
    columns, classes = np.vstack([p.columns for p in pages]), np.concatenate([p.classes for p in pages])
    classifier = LEARNERS[learner](columns, classes, np.ones(len(classes)), Settings(rounds=20))
    recipe = replace(RECIPES["bonsai"], learner=learner)
    return Model(recipe, ("",) * WIDTH, classifier, arrays=rehearsal(pages))


def error(model, pages):
    return np.mean([ROUTE_OF[decide(model.classifier.predict(p.columns))] != ROUTE_OF[p.classes] for p in pages])


@pytest.mark.parametrize("learner", LEARNERS)
def test_every_learner_learns_the_new_and_keeps_the_old(learner):
    base = trained(learner)
    adapted = adapt(base, odd(10))
    assert error(base, odd(11)) > 0.5
    assert error(adapted, odd(11)) < error(base, odd(11)) / 4
    assert error(adapted, usual(20)) < 0.02
    CHECKS[type(adapted.classifier)](adapted.classifier, WIDTH)


def test_a_second_lesson_does_not_undo_the_first():
    twice = adapt(adapt(trained("svm"), odd(10)), [page(PRINTED, (3, -7), 12)])
    assert error(twice, odd(11)) < 0.1


def test_a_corrected_line_of_few_words_is_learned():
    assert error(adapt(trained("boosting"), odd(10, words=4)), odd(10, words=4)) == 0


def test_corrected_words_are_taught_until_context_gives_way(monkeypatch):
    def biased(words, probabilities, learned):
        weighed = probabilities * np.exp([1.3 * MARGIN, 0, 0, 0, 0])
        return weighed / weighed.sum(axis=1, keepdims=True)

    monkeypatch.setitem(CONTEXTS, "none", Context(biased))
    (line,) = odd(10, words=6)
    assert set(decide(predict(adapt(trained("boosting"), [line]), line.words, line.columns))) == {HANDWRITTEN}


def test_only_what_is_short_of_the_margin_is_shifted():
    odds = np.array([[-20.0, -2, -20, 1], [-1, -20, -20, 0], [2, 0, 0, 0]])
    wanted = [[0, MARGIN + 2, 0, -MARGIN - 1], [1 - MARGIN, 0, 0, 0], [MARGIN - 2, 0, 0, 0]]
    assert shifts(odds, np.array([HANDWRITTEN, PRINTED, NOISE]), np.full((3, 1), MARGIN)) == pytest.approx(
        np.array(wanted), abs=1e-3
    )


def test_rehearsal_words_are_near_the_originals():
    original = page(PRINTED, (0, 50), 0, words=300)
    columns, classes = recall(rehearsal([original, page(UNKNOWN, (9, 9), 1)]), WIDTH)
    assert columns.shape == (300, WIDTH) and set(classes) == {PRINTED}
    assert np.abs(columns[:, None] - original.columns).mean(axis=2).min(axis=1).mean() < 0.12


def test_rehearsal_is_bounded_and_gives_small_pages_their_turn():
    pages = [page(PRINTED, (0, 0), n, 500, 2000) for n in range(3)] + [page(HANDWRITTEN, (0, 0), 9, 100, 2000)]
    arrays = rehearsal(pages)
    assert arrays["rehearsal_codes"].nbytes <= MOST_BYTES
    assert (arrays["rehearsal_classes"] == HANDWRITTEN).sum() == 100


def test_what_cannot_be_adapted_is_refused():
    base = trained("1-nn")
    with pytest.raises(InputError, match="no sample of its training words"):
        adapt(replace(base, arrays={}), odd(0))
    with pytest.raises(InputError, match="damaged"):
        adapt(replace(base, arrays=base.arrays | {"rehearsal_classes": np.full(400, len(CLASSES))}), odd(0))
    with pytest.raises(InputError, match="no word was found on ink labelled as one of: printed, handwritten"):
        adapt(base, [page(NOISE, (0, 0), 0)])
