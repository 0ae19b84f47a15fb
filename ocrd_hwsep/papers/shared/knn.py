"""The k nearest neighbours by Euclidean distance. There is nothing to train: the model is the scaled rows."""

from dataclasses import dataclass

import numpy as np

from ...layout import CLASSES
from ...learn.classifier import Settings
from .scaling import batches, sample, scale_of, scaled, squared_distances

MOST_ROWS = 10000


@dataclass(eq=False)
class Neighbours:
    centre: np.ndarray
    spread: np.ndarray
    rows: np.ndarray
    classes: np.ndarray  # of each row
    k: int

    def predict(self, columns: np.ndarray) -> np.ndarray:
        parts = batches(scaled(columns, self.centre, self.spread))
        return np.concatenate([self._vote(part) for part in parts])

    def _vote(self, rows: np.ndarray) -> np.ndarray:
        nearest = np.argpartition(squared_distances(rows, self.rows), self.k - 1, axis=1)[:, : self.k]
        return np.eye(len(CLASSES))[self.classes[nearest]].mean(axis=1)


def fit(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings, k: int = 5) -> Neighbours:
    rows, _ = sample(weights, MOST_ROWS, settings.seed)
    scale = scale_of(columns[rows])
    return Neighbours(*scale, scaled(columns[rows], *scale), classes[rows].astype(np.int8), min(k, len(rows)))
