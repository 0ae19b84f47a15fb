"""What the context methods share. They change a word's route, and leave the class inside it to the word."""

import numpy as np

from ..clean.scan import TEXT_HEIGHT_AT_300_DPI
from ..layout import ROUTE_OF, ROUTES, route_probabilities
from ..learn.classifier import Classifier
from ..lines.words import WordTable

FIRST_OF_ROUTE = np.diff(ROUTE_OF, prepend=-1) > 0


def unchanged(words: WordTable, probabilities: np.ndarray, learned: Classifier | None = None) -> np.ndarray:
    return probabilities


def paper_pixel(words: WordTable) -> float:
    """How many pixels of this page stand for one pixel of the papers' 300 dpi scans."""
    return max(words.text_height, 1.0) / TEXT_HEIGHT_AT_300_DPI


def labels(probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each word's route, and the confidence in it."""
    routes = route_probabilities(probabilities)
    return routes.argmax(axis=1), routes.max(axis=1)


def with_routes(probabilities: np.ndarray, routes: np.ndarray) -> np.ndarray:
    """Class probabilities that sum to `routes`, and keep their proportions inside each route."""
    inside = probabilities + 1e-30 * FIRST_OF_ROUTE  # a route that had nothing goes to its first class
    return inside / route_probabilities(inside)[..., ROUTE_OF] * routes[..., ROUTE_OF]


def relabelled(probabilities: np.ndarray, route: np.ndarray, confidence: np.ndarray) -> np.ndarray:
    """Move the words whose `route` is new. It gets `confidence`, but over a half; the old route, the rest."""
    old, _ = labels(probabilities)
    one_hot, confidence = np.eye(len(ROUTES)), np.clip(confidence, 0.51, 1)[:, None]
    moved = with_routes(probabilities, confidence * one_hot[route] + (1 - confidence) * one_hot[old])
    return np.where((route != old)[:, None], moved, probabilities)
