"""The deterministic model of Awal et al.: a pseudo-line's dominant class takes its unsure and its regular words."""

from typing import NamedTuple

import numpy as np

from ...context.method import Context
from ...context.relabel import labels, paper_pixel, relabelled
from ...layout import ROUTES
from ...learn.classifier import Classifier
from ...lines.words import WordTable

CERTAINTY = 0.9  # the paper's cf
REGULARITY = 10  # the paper's d, in pixels at 300 dpi


class Dominance(NamedTuple):
    """Of each word's line, one row a word."""

    line: np.ndarray  # numbered without gaps
    counts: np.ndarray  # the words of each route
    route: np.ndarray  # the one with most words; among equals, with the highest mean confidence
    confidence: np.ndarray  # that mean
    member: np.ndarray  # whether the word has that route

    def median(self, values: np.ndarray) -> np.ndarray:
        """For each word, the median of `values` over the dominant words of its line."""
        line, values = self.line[self.member], values[self.member]
        ordered, sizes = values[np.lexsort((values, line))], np.bincount(line)
        starts = sizes.cumsum() - sizes
        return ((ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2)[self.line]


def dominance(words: WordTable, probabilities: np.ndarray) -> Dominance:
    route, confidence = labels(probabilities)
    line = np.unique(words.line, return_inverse=True)[1]
    counts, mean = np.zeros((2, line.max() + 1, len(ROUTES)))
    np.add.at(counts, (line, route), 1)
    np.add.at(mean, (line, route), confidence / counts[line, route])
    dominant = (counts + mean / 2).argmax(axis=1)[line]
    return Dominance(line, counts[line], dominant, mean[line, dominant], route == dominant)


def by_dominant_class(words: WordTable, probabilities: np.ndarray, learned: Classifier | None) -> np.ndarray:
    route, confidence = labels(probabilities)
    dominant, height = dominance(words, probabilities), words.size[:, 1].astype(float)
    regular = np.abs(height - dominant.median(height)) < REGULARITY * paper_pixel(words)
    follows = (confidence < CERTAINTY) | regular
    return relabelled(probabilities, np.where(follows, dominant.route, route), dominant.confidence)


DOMINANT = Context(by_dominant_class)
