"""What adapting adds to a model with a page net, on the drawn sample page."""

from dataclasses import replace

import numpy as np
import pytest
from stages import in_a_row, said

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HAND, HANDWRITTEN, PRINT, PRINTED, ROUTE_OF, decide, route_probabilities
from ocrd_hwsep.learn import likeness
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.learn.yes_no import chances
from ocrd_hwsep.marks.proposals import NAMES, SEEN
from ocrd_hwsep.model.store import load_model, save_model
from ocrd_hwsep.pipeline import describe, predict
from ocrd_hwsep.review.adapted import pulled
from ocrd_hwsep.review.verdict import Judged
from ocrd_hwsep.sample import sample_page
from ocrd_hwsep.training.adapt import CHANCE, OWN_PAGES, Move, adapt, best_move, error_of, tolerance_of
from ocrd_hwsep.training.evaluate import judge
from ocrd_hwsep.training.examples import UNKNOWN, Examples
from ocrd_hwsep.training.finds import Finds


@pytest.fixture(scope="module")
def model():
    return load_model()


@pytest.fixture(scope="module")
def form(model):
    """Labelled as the model sees it."""
    found = describe(sample_page().image, None, model.recipe, net=model.net)
    classes = decide(predict(model, found.words, found.columns))
    ink = np.eye(5)[classes]
    return Examples("", "", found.words, found.columns, classes, ink, ink.sum(axis=0), np.zeros(0, int))


def routes(model, page):
    return ROUTE_OF[decide(predict(model, page.words, page.columns))]


def one_word():
    scale = likeness.empty(np.array([[-1.0, -2], [1, 2]]), 1)
    return likeness.fit(scale, np.zeros((1, 2)), np.ones((1, 2)), np.array([0.25]))


def test_one_word_pulls_by_its_distance():
    assert one_word().predict(np.array([[0, 0], [1, 2]]))[:, 0] == pytest.approx([0.8, 0.8 * np.exp(-1.5)], abs=1e-4)


def test_it_does_not_pull_on_a_page_whose_other_words_are_unlike_it():
    assert not one_word().predict(np.array([[0, 0], *[[3, 6]] * 5])).any()


def test_with_less_tolerance_a_page_must_be_more_alike():
    near = np.array([[0.7, 1.4]])  # its likeness is 0.8 * exp(-1.5 * 0.49), or 0.38
    none = likeness.empty(np.array([[-1.0, -2], [1, 2]]), 1)
    assert none.plus(one_word(), 1).predict(near) > 0.3
    assert none.plus(one_word(), 1, tolerance=0.6).predict(near) == 0


def test_pages_that_are_alike_lower_the_tolerance_and_unlike_ones_do_not(model, form):
    assert tolerance_of(model, [form, form], 0) == pytest.approx(OWN_PAGES, abs=0.1)
    assert tolerance_of(model, [form, replace(form, columns=-form.columns)], 0) == 1


def test_the_verdict_follows_the_pull():
    words, before = in_a_row([25] * 2), Judged(said("P.9 P.9"), 0.1)
    after = pulled(before, words, np.array([[0, np.log(81), 0]] * 2))
    assert route_probabilities(after.probabilities)[:, HAND] == pytest.approx(0.9, abs=1e-3)
    assert after.verdict == pytest.approx(0.9, abs=1e-3)
    assert pulled(after, words, np.array([[np.log(81), 0, 0]] * 2)).verdict == pytest.approx(0.1, abs=1e-3)


def test_likeness_alone_teaches_other_words_and_is_stored(model, form, tmp_path):
    written = ROUTE_OF[form.classes] == HAND
    taught = replace(form, classes=np.where(written, PRINTED, form.classes))
    taught.classes[1::2] = UNKNOWN
    save_model(adapt(model, [taught], move=Move(False, 24)), tmp_path / "adapted.npz")
    adapted = load_model(tmp_path / "adapted.npz")
    assert len(adapted.classifier.roots) == len(model.classifier.roots)
    assert np.mean(routes(adapted, form)[1::2][written[1::2]] == PRINT) > 0.7
    adapted.likeness.pulls = adapted.likeness.pulls[1:]
    save_model(adapted, tmp_path / "damaged.npz")
    with pytest.raises(InputError, match=r"damaged.npz: inconsistent model: likeness: 'pulls'"):
        load_model(tmp_path / "damaged.npz")


def test_correcting_a_note_leaves_the_print_alone(model, form):
    taught = replace(form, classes=np.where(ROUTE_OF[form.classes] == HAND, HANDWRITTEN, UNKNOWN))
    printed = ROUTE_OF[form.classes] == PRINT
    assert (routes(adapt(model, [taught]), form)[printed] == PRINT).all()


@pytest.mark.slow
def test_pages_that_contradict_each_other_do_no_harm(model, form):
    swapped = replace(form, classes=np.where(ROUTE_OF[form.classes] == HAND, PRINTED, HANDWRITTEN))
    half = replace(form, classes=np.where(np.arange(len(form.classes)) % 2, form.classes, UNKNOWN))
    assert best_move(model, [form, half], Settings(rounds=5))[0] == Move(False, 12)
    move, outcomes = best_move(model, [form, swapped], Settings(rounds=60))
    assert move != Move(False, 12) and error_of(outcomes) <= error_of(judge(model, [form, swapped])) + CHANCE


def test_a_drawn_stamp_makes_its_judge_milder(model, form):
    box, columns, none = np.array([[0.0, 0, 90, 90]]), np.zeros((1, len(NAMES)), np.float32), np.zeros(1, int)
    finds = Finds("", False, None, np.zeros(2, bool), none, box, none, box, columns[:, : len(SEEN)])
    adapted = adapt(model, [replace(form, classes=np.full(len(form.classes), UNKNOWN), finds=finds)])
    before, after = (chances(each.judges["stamp"], columns)[0] for each in (model, adapted))
    # The best shift s of the log-odds has s = 1.5 ** 2 * (1 - p).
    assert np.log(after / (1 - after) * (1 - before) / before) == pytest.approx(2.25 * (1 - after), abs=0.1)
    assert adapted.judges["signature"] is model.judges["signature"]
