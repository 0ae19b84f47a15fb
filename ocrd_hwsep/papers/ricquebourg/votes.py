"""The region votes of Ricquebourg et al.: by majority, by surface and confidence, and learned."""

import numpy as np

from ..layout import CLASSES, HAND, NOISE, PRINT, ROUTE_OF, decide, route_probabilities
from ..learn.classifier import Classifier
from .method import Vote
from .relabel import with_routes


def _shares(scores: np.ndarray) -> np.ndarray | None:
    """Class scores as probabilities, or None if print and hand are level."""
    routes = route_probabilities(scores)
    return None if abs(routes[PRINT] - routes[HAND]) <= 1e-9 * routes.sum() else scores / scores.sum()


def _by_surface(ink: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    scores = np.maximum(ink, 1) @ probabilities.astype(float)
    scores[NOISE] = 0
    return scores


def majority(ink: np.ndarray, probabilities: np.ndarray, learned: Classifier | None = None) -> np.ndarray | None:
    """One word, one vote. A tie is silence."""
    return _shares(np.bincount(decide(probabilities), minlength=len(CLASSES)).astype(float))


def weighted(ink: np.ndarray, probabilities: np.ndarray, learned: Classifier | None = None) -> np.ndarray | None:
    """Each word gives its ink to the classes in proportion to its confidence in them."""
    return _shares(_by_surface(ink, probabilities))


def ballot(ink: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    """What the learned vote knows of a region: its size, and how its words lean by several ways of counting."""
    routes = route_probabilities(probabilities)
    hand = routes[:, HAND] / np.maximum(routes[:, HAND] + routes[:, PRINT], 1e-9)
    log_odds = np.log((hand + 1e-4) / (1 - hand + 1e-4))
    share = np.maximum(ink, 1) / np.maximum(ink, 1).sum()
    by_hand = ROUTE_OF[decide(probabilities)] == HAND
    counts = by_hand.mean(), share @ by_hand, hand.mean(), share @ hand, log_odds.mean(), share @ log_odds
    spread = hand.min(), np.median(hand), hand.max(), hand.std()
    return np.array([np.log(len(ink)), *counts, *spread, hand[share.argmax()], share.max()], np.float32)


def learned_vote(ink: np.ndarray, probabilities: np.ndarray, learned: Classifier | None) -> np.ndarray | None:
    """Bonsai trees choose the route from the `ballot`; the words choose the class inside it."""
    assert learned is not None
    routes = route_probabilities(learned.predict(ballot(ink, probabilities)[None])[0])
    routes[ROUTE_OF[NOISE]] = 0
    return _shares(with_routes(_by_surface(ink, probabilities), routes))


MAJORITY = Vote(majority)
WEIGHTED = Vote(weighted)
LEARNED = Vote(learned_vote, ballot, "stumps")
