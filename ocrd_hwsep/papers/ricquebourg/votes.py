"""The region votes of Ricquebourg et al.: by majority, and learned."""

import numpy as np

from ...context.method import Vote
from ...context.relabel import with_routes
from ...context.vote import by_surface, shares
from ...layout import CLASSES, HAND, NOISE, PRINT, ROUTE_OF, decide, route_probabilities
from ...learn.classifier import Classifier


def majority(ink: np.ndarray, probabilities: np.ndarray, learned: Classifier | None = None) -> np.ndarray | None:
    """One word, one vote. A tie is silence."""
    return shares(np.bincount(decide(probabilities), minlength=len(CLASSES)).astype(float))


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
    return shares(with_routes(by_surface(ink, probabilities), routes))


BALLOT = (
    "words",
    *(f"{name}_by_{count}" for name in ("votes", "hand", "odds") for count in ("word", "ink")),
    *("least_hand", "median_hand", "most_hand", "hand_deviation", "largest_hand", "largest_share"),
)
MAJORITY = Vote(majority)
LEARNED = Vote(learned_vote, ballot, "stumps", BALLOT)
