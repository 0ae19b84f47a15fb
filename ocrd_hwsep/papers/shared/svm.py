"""A one-against-one SVM with a Gaussian kernel. Its probabilities are Platt's, coupled as in LIBSVM."""

from dataclasses import dataclass, replace

import numpy as np

from ...learn.classifier import Settings
from .scaling import batches, over_all_classes, sample, scale_of, scaled, squared_distances

MOST_ROWS = 8000  # training time grows with its square, and the model file with the support vectors
COST = 3.0


@dataclass(eq=False)
class Svm:
    """One machine for each pair of the `seen` classes, in the order (0, 1), (0, 2) ... (1, 2) ..."""

    centre: np.ndarray
    spread: np.ndarray
    seen: np.ndarray  # indices into layout.CLASSES
    vectors: np.ndarray  # the support vectors, scaled
    gamma: float
    coefficients: np.ndarray  # vectors by pairs
    intercepts: np.ndarray  # one a pair
    platt: np.ndarray  # pairs by slope and offset: from a margin to log-odds

    def margins(self, columns: np.ndarray) -> np.ndarray:
        """Rows by pairs; positive for a pair's first class."""
        parts = batches(scaled(columns, self.centre, self.spread))
        kernels = (np.exp(-self.gamma * squared_distances(part, self.vectors)) for part in parts)
        return np.concatenate([kernel @ self.coefficients for kernel in kernels]) + self.intercepts

    def predict(self, columns: np.ndarray) -> np.ndarray:
        first_wins = 0.5 + 0.5 * np.tanh((self.margins(columns) * self.platt[:, 0] + self.platt[:, 1]) / 2)
        return over_all_classes(couple(first_wins.astype(float), len(self.seen)), self.seen)


def couple(first_wins: np.ndarray, classes: int) -> np.ndarray:
    """The class probabilities that agree best with those of the pairs (Wu, Lin and Weng's second method)."""
    first, second = np.triu_indices(classes, 1)
    wins = np.zeros((len(first_wins), classes, classes))
    wins[:, first, second] = first_wins.clip(1e-7, 1 - 1e-7)
    wins[:, second, first] = 1 - wins[:, first, second]
    disagreement = np.eye(classes) * (wins**2).sum(axis=1)[:, None] - wins * wins.transpose(0, 2, 1)
    # Adding 1 changes nothing where probabilities sum to 1, and makes the matrix regular.
    solution = np.linalg.solve(disagreement + 1, np.ones((len(wins), classes, 1)))[..., 0].clip(min=0)
    return solution / solution.sum(axis=1, keepdims=True)


def _machines(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, scale: tuple[np.ndarray, ...]) -> Svm:
    from sklearn.svm import SVC

    centre, spread = scale
    rows, seen, gamma = scaled(columns, centre, spread), np.unique(classes), 1 / columns.shape[1]
    if len(seen) == 1:
        return Svm(centre, spread, seen, rows[:1], gamma, np.zeros((1, 0), np.float32), np.zeros(0), np.zeros((0, 2)))
    svc = SVC(C=COST, gamma=gamma, cache_size=400).fit(rows, classes, np.maximum(weights, 1e-6))
    own = np.searchsorted(seen, classes[svc.support_])
    pairs = zip(*np.triu_indices(len(seen), 1))
    coefficients = np.array([svc.dual_coef_[j - 1] * (own == i) + svc.dual_coef_[i] * (own == j) for i, j in pairs]).T
    sign = -1 if len(seen) == 2 else 1  # scikit-learn turns a single pair round
    coefficients, platt = (sign * coefficients).astype(np.float32), np.tile([1.0, 0.0], (len(svc.intercept_), 1))
    return Svm(centre, spread, seen, rows[svc.support_], gamma, coefficients, sign * svc.intercept_, platt)


def _platt(margins: np.ndarray, is_first: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    from sklearn.linear_model import LogisticRegression

    if min(is_first.sum(), (~is_first).sum()) < 5:  # too few to tell: a margin of 1 is about 90 %
        return 2.0, 0.0
    curve = LogisticRegression().fit(margins[:, None], is_first, weights)
    return curve.coef_[0, 0], curve.intercept_[0]


def fit(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Svm:
    rows, weights = sample(weights, MOST_ROWS, settings.seed)
    columns, classes = columns[rows], classes[rows]
    scale = scale_of(columns)
    # Margins on training rows flatter: calibrate on one half of each class what the other half has learned.
    held_out = np.zeros(len(rows), bool)
    for kind in np.unique(classes):
        held_out[np.flatnonzero(classes == kind)[1::2]] = True
    trial = _machines(columns[~held_out], classes[~held_out], weights[~held_out], scale)
    margins, platt = trial.margins(columns), []
    for pair, (first, second) in enumerate(trial.seen[np.array(np.triu_indices(len(trial.seen), 1)).T]):
        tested = held_out & np.isin(classes, (first, second))
        platt.append(_platt(margins[tested, pair], classes[tested] == first, weights[tested]))
    return replace(_machines(columns, classes, weights, scale), platt=np.array(platt).reshape(-1, 2))
