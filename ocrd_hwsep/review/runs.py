"""A page's words in runs, of which the stages before have said the same."""

import numpy as np

from ..context.stacked import log_odds
from ..layout import HAND, NOWHERE, ROUTES, route_probabilities
from ..lines.words import WordTable

DOUBT = 0.04  # other words that are so likely to be handwritten get runs of their own
DOUBTED = len(ROUTES)  # the state of those; that of any other word is its route


def odds_of(routes: np.ndarray) -> np.ndarray:
    """Two columns of log-odds: of handwriting, and of noise against print."""
    printed, written, noise = routes.T
    return np.c_[log_odds(written, printed + noise), log_odds(noise, printed)]


class Runs:
    """Of at least one word, with the class probabilities that the second stage gave."""

    def __init__(self, words: WordTable, probabilities: np.ndarray) -> None:
        self.words, self.routes = words, route_probabilities(probabilities)
        state = self.routes.argmax(axis=1)
        state[(state != HAND) & (self.routes[:, HAND] > DOUBT)] = DOUBTED
        order = np.argsort(state == NOWHERE, kind="stable")  # noise parts no run
        starts = (np.diff(words.line[order], prepend=-1) != 0) | (np.diff(state[order], prepend=-1) != 0)
        starts |= (state[order] == NOWHERE) & (np.diff(order, prepend=-1) != 1)
        self.of_word = np.empty(len(words), int)
        self.of_word[order] = starts.cumsum() - 1
        self.state = state[order[starts]]
        self.word_length = words.size[:, 0] / words.text_height
        self.length, self.odds = self.sum(self.word_length), self.mean(odds_of(self.routes))

    def __len__(self) -> int:
        return len(self.state)

    def sum(self, values: np.ndarray) -> np.ndarray:
        """Over the words of each run."""
        sums = np.zeros((len(self), *values.shape[1:]))
        np.add.at(sums, self.of_word, values)
        return sums

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Of each column, by ink."""
        return self.sum(values * self.words.ink[:, None]) / self.sum(self.words.ink)[:, None]
