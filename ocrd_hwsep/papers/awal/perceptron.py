"""A perceptron with one small hidden layer: the contextual classifier of Awal et al."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...learn.classifier import Settings
from ...learn.forest import softmax
from ..shared.scaling import over_all_classes, scale_of, scaled

MOST_ROWS = 10000
HIDDEN = 16
ITERATIONS = 100


@dataclass(eq=False)
class Perceptron:
    centre: np.ndarray
    spread: np.ndarray
    seen: np.ndarray  # indices into layout.CLASSES
    hidden: np.ndarray  # columns by hidden units
    hidden_bias: np.ndarray
    output: np.ndarray  # hidden units by seen classes
    output_bias: np.ndarray

    def predict(self, columns: np.ndarray) -> np.ndarray:
        units = np.tanh(scaled(columns, self.centre, self.spread) @ self.hidden + self.hidden_bias)
        return over_all_classes(softmax(units @ self.output + self.output_bias), self.seen)


def fit(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Perceptron:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    # Older releases of scikit-learn take no weights here, so rows are drawn by weight, at even steps.
    count = min(len(weights), MOST_ROWS)
    rows = np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) * weights.sum() / count)
    scale, seen = scale_of(columns[rows]), np.unique(classes[rows])
    network = MLPClassifier(
        (HIDDEN,), activation="tanh", solver="lbfgs", alpha=1.0, max_iter=ITERATIONS, random_state=settings.seed
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # stopping early is meant
        network.fit(scaled(columns[rows], *scale).astype(float), classes[rows])
    (hidden, output), (hidden_bias, output_bias) = network.coefs_, network.intercepts_
    if len(seen) == 2:  # one unit gives the second class's log-odds
        output, output_bias = output * [0, 1], output_bias * [0, 1]
    return Perceptron(*scale, seen, hidden, hidden_bias, output, output_bias)
