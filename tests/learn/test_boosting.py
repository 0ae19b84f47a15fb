import lightgbm
import numpy as np
import pytest

from ocrd_hwsep.layout import HANDWRITTEN, NOISE, PRINTED, decide
from ocrd_hwsep.learn import boosting
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.learn.forest import from_questions

COLUMNS = np.random.default_rng(0).normal(size=(1500, 4)).astype(np.float32)
WEIGHTS = np.ones(len(COLUMNS))
CROSSED = np.where(COLUMNS[:, 0] * COLUMNS[:, 1] > 0, HANDWRITTEN, PRINTED)


def test_questions_multiply_out_to_classes():
    odds = np.log([[1 / 9, 1 / 2, 1 / 3, 1]])
    assert from_questions(odds)[0] == pytest.approx([0.45, 0.15, 0.15, 0.15, 0.1])


def test_the_exported_trees_agree_with_lightgbm():
    settings = Settings(rounds=30, depth=4)
    forest = boosting.fit(COLUMNS, CROSSED, WEIGHTS, settings)
    weights = np.where(CROSSED == HANDWRITTEN, boosting.HAND_WEIGHT, 1)
    data = lightgbm.Dataset(COLUMNS, CROSSED == HANDWRITTEN, weight=weights)
    booster = lightgbm.train(boosting.parameters(settings, 30, COLUMNS.shape), data, 30)
    assert forest.predict(COLUMNS)[:, HANDWRITTEN] == pytest.approx(booster.predict(COLUMNS), abs=1e-5)


def test_a_question_that_no_column_answers_keeps_the_share_of_its_answers():
    classes = np.where(np.arange(len(COLUMNS)) < 3, NOISE, PRINTED)
    forest = boosting.fit(np.zeros_like(COLUMNS), classes, WEIGHTS, Settings(rounds=20))
    assert forest.predict(COLUMNS)[:, NOISE] == pytest.approx(3 / 1500, rel=0.01)


def test_all_five_classes_are_learned():
    classes = np.digitize(COLUMNS[:, 2], [-1, -0.3, 0.3, 1])
    forest = boosting.fit(COLUMNS, classes, WEIGHTS, Settings(rounds=100))
    assert np.mean(decide(forest.predict(COLUMNS)) == classes) > 0.97


def test_resuming_keeps_the_old_trees_and_lowers_the_loss():
    first = boosting.fit(COLUMNS, CROSSED, WEIGHTS, Settings(rounds=5, depth=3))
    second = boosting.fit(COLUMNS, CROSSED, WEIGHTS, Settings(rounds=40, depth=3, resume=first))
    assert np.array_equal(second.leaves(COLUMNS)[:, :5], first.leaves(COLUMNS))
    before, after = (-np.log(f.predict(COLUMNS)[np.arange(1500), CROSSED]).mean() for f in (first, second))
    assert after < before / 2
    assert second.predict(COLUMNS)[:, NOISE].max() < 1e-6
