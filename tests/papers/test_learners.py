import numpy as np
import pytest
from pytest import approx
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC

from ocrd_hwsep.layout import HANDWRITTEN, NOISE, PRINTED, TYPEWRITTEN
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.model.methods import LEARNERS
from ocrd_hwsep.papers.awal import perceptron
from ocrd_hwsep.papers.shared import svm
from ocrd_hwsep.papers.shared.scaling import sample, scaled

NAMES = ("bonsai", "stumps", "svm", "5-nn", "1-nn", "mlp")
KINDS = [PRINTED, HANDWRITTEN], [PRINTED, TYPEWRITTEN, HANDWRITTEN, NOISE]


def clouds(kinds, seed, count=300):
    """Classes that overlap a little, in columns of very different scales."""
    random = np.random.default_rng(seed)
    classes = random.choice(kinds, count)
    columns = (random.normal(size=(count, 3)) + classes[:, None] * [1, 0.5, 0]) * [1, 1000, 0.001]
    return columns.astype(np.float32), classes


def trained(name, columns, classes):
    return LEARNERS[name](columns, classes, np.ones(len(classes)), Settings(rounds=5))


def on_scale(model, columns):
    return scaled(columns, model.centre, model.spread)


@pytest.mark.parametrize("kinds", KINDS)
def test_svm_margins_agree_with_scikit_learn(kinds):
    (columns, classes), (unseen, _) = clouds(kinds, 0), clouds(kinds, 1)
    model = trained("svm", columns, classes)
    reference = SVC(C=svm.COST, gamma=model.gamma, decision_function_shape="ovo").fit(on_scale(model, columns), classes)
    expected = reference.decision_function(on_scale(model, unseen))
    assert model.margins(unseen) == approx(-expected[:, None] if len(kinds) == 2 else expected, abs=1e-3)
    assert np.mean(model.predict(unseen).argmax(axis=1) == reference.predict(on_scale(model, unseen))) > 0.9


def test_svm_confidence_is_its_rate_of_success():
    unseen, truth = clouds(KINDS[0], 1, 3000)
    probabilities = trained("svm", *clouds(KINDS[0], 0, 1000)).predict(unseen)
    assert probabilities.max(axis=1).mean() == approx(np.mean(probabilities.argmax(axis=1) == truth), abs=0.03)


def test_coupling_recovers_the_probabilities_behind_the_pairs():
    assert svm.couple(np.array([[5 / 8, 5 / 7, 3 / 5]]), 3)[0] == approx([0.5, 0.3, 0.2])


@pytest.mark.parametrize("k", [1, 5])
def test_neighbours_agree_with_scikit_learn(k):
    (columns, classes), (unseen, _) = clouds(KINDS[1], 0), clouds(KINDS[1], 1)
    model = trained(f"{k}-nn", columns, classes)
    reference = KNeighborsClassifier(k).fit(on_scale(model, columns), classes)
    assert model.predict(unseen)[:, KINDS[1]] == approx(reference.predict_proba(on_scale(model, unseen)))


@pytest.mark.parametrize("kinds", KINDS)
def test_perceptron_agrees_with_scikit_learn(kinds, monkeypatch):
    networks, fit = [], MLPClassifier.fit
    monkeypatch.setattr(MLPClassifier, "fit", lambda *arguments: networks.append(fit(*arguments)))
    (columns, classes), (unseen, _) = clouds(kinds, 0), clouds(kinds, 1)
    model = perceptron.fit(columns, classes, np.ones(len(classes)), Settings())
    assert model.predict(unseen)[:, kinds] == approx(networks[0].predict_proba(on_scale(model, unseen)), abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("classes", [[HANDWRITTEN], [NOISE] * 3, [PRINTED, HANDWRITTEN], [PRINTED] * 9 + [NOISE]])
def test_tiny_training_sets_give_probabilities_for_the_classes_seen(name, classes):
    columns = np.column_stack([np.arange(len(classes)), np.ones(len(classes))]).astype(np.float32)
    model = trained(name, columns, np.array(classes))
    assert model.predict(columns)[:, np.unique(classes)].sum(axis=1) == approx(1)
    assert model.predict(columns[:0]).shape == (0, 5)


def test_a_sample_keeps_the_weight_of_a_rare_class():
    weights = np.r_[np.full(100, 50.0), np.full(10000, 0.5)]
    rows, standing_for = sample(weights, 1000, 0)
    assert len(set(rows)) == 1000
    assert standing_for[rows < 100].sum() / standing_for.sum() == approx(0.5, abs=0.03)
