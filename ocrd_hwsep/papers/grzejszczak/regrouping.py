"""The regrouping methods of Grzejszczak et al.: by the nearest words' majority, or the nearest word's confidence."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...context.method import Context
from ...context.relabel import labels, relabelled
from ...layout import ROUTES
from ...learn.classifier import Classifier
from ...lines.words import WordTable
from ..shared.neighbours import REACH, neighbours

K = 2
Decay = Callable[[np.ndarray, np.ndarray], np.ndarray]


def by_majority(words: WordTable, probabilities: np.ndarray, learned: Classifier | None, ink: float) -> np.ndarray:
    """A word takes the route of more than half its `K` neighbours, if they hold `ink` times its own pixels."""
    route, confidence = labels(probabilities)
    others, distance = (each[:, :K] for each in neighbours(words))
    votes = np.isfinite(distance)[..., None] & (route[others][..., None] == np.arange(len(ROUTES)))
    winner = votes.sum(axis=1).argmax(axis=1)
    voters = votes[np.arange(len(words)), :, winner]
    wins = (voters.sum(axis=1) > K / 2) & ((voters * words.ink[others]).sum(axis=1) >= ink * words.ink)
    return relabelled(probabilities, np.where(wins, winner, route), (voters * confidence[others]).sum(axis=1) / K)


def by_confidence(words: WordTable, probabilities: np.ndarray, learned: Classifier | None, decay: Decay) -> np.ndarray:
    """A word takes its nearest neighbour's route if that one's confidence, after the way, is above its own."""
    route, confidence = labels(probabilities)
    other, distance = (each[:, 0] for each in neighbours(words))
    arriving = np.where(np.isfinite(distance), decay(confidence[other], distance.clip(max=REACH)), 0)
    return relabelled(probabilities, np.where(arriving > confidence, route[other], route), arriving)


def gaussian(confidence: np.ndarray, distance: np.ndarray) -> np.ndarray:
    return confidence * np.exp(-1e-3 * (distance / confidence) ** 2)


def poly2(confidence: np.ndarray, distance: np.ndarray) -> np.ndarray:
    return confidence - 5e-4 * ((distance - 1) / confidence) ** 2


def poly4(confidence: np.ndarray, distance: np.ndarray) -> np.ndarray:
    return confidence - 1e-6 * ((distance - 1) / confidence) ** 4


KNN = Context(partial(by_majority, ink=0))
KNN_CONSTRAINED = Context(partial(by_majority, ink=0.5))
GAUSSIAN, POLY2, POLY4 = (Context(partial(by_confidence, decay=decay)) for decay in (gaussian, poly2, poly4))
