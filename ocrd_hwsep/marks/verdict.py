"""The probability that a page holds any handwriting."""

import numpy as np

from ..context.stacked import log_odds
from ..layout import HAND, route_probabilities
from ..learn.classifier import Classifier
from ..learn.yes_no import chances
from ..pagemap import graph
from ..segment.words import WordTable

COLUMNS = 5


def hand_lines(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """For each line, the probability of its likeliest handwritten word; in falling order, and at least three."""
    best = np.zeros(words.line.max(initial=0) + 3)
    np.maximum.at(best, words.line, route_probabilities(probabilities)[:, HAND])
    return np.sort(best)[::-1]


def columns(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """None of them can speak against handwriting."""
    best, hand = hand_lines(words, probabilities)[:3], route_probabilities(probabilities)[:, HAND]
    length = words.size[:, 0] / words.text_height * (words.seen[:, graph.HAND] if len(words) else 0)
    return np.array([*log_odds(best, 1 - best), np.log1p(length @ hand), np.log1p(length @ hand**4)], np.float32)


def verdict(words: WordTable, probabilities: np.ndarray, judge: Classifier | None) -> float:
    """A model that has not learned it answers with its likeliest line."""
    if judge is None:
        return float(hand_lines(words, probabilities)[0])
    return float(chances(judge, columns(words, probabilities)[None])[0])
