"""The vote of a line or region: by surface and confidence, after Ricquebourg et al."""

import numpy as np

from ..layout import HAND, NOISE, PRINT, route_probabilities
from ..learn.classifier import Classifier
from .method import Vote


def shares(scores: np.ndarray) -> np.ndarray | None:
    """Class scores as probabilities, or None if print and hand are level."""
    routes = route_probabilities(scores)
    return None if abs(routes[PRINT] - routes[HAND]) <= 1e-9 * routes.sum() else scores / scores.sum()


def by_surface(ink: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    scores = np.maximum(ink, 1) @ probabilities.astype(float)
    scores[NOISE] = 0
    return scores


def weighted(ink: np.ndarray, probabilities: np.ndarray, learned: Classifier | None = None) -> np.ndarray | None:
    """Each word gives its ink to the classes in proportion to its confidence in them."""
    return shares(by_surface(ink, probabilities))


WEIGHTED = Vote(weighted)
