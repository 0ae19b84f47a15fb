"""A page's words in runs, of which the stages before have said the same; and the columns of each run."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..context.stacked import log_odds
from ..layout import HAND, NOWHERE, PRINT, ROUTES, route_probabilities
from ..lines.words import WordTable
from ..net.outputs import KINDS, OF_HAND, OF_PRINT

DOUBT = 0.04  # other words that are so likely to be handwritten get runs of their own
DOUBTED = len(ROUTES)  # the state of those; that of any other word is its route


def names(seen: Sequence[str]) -> tuple[str, ...]:
    """Of the columns, given those of what the net has seen."""
    return (
        *(f"{stage}_{name}" for stage in ("second", "first") for name in ("hand", "noise", "leaning")),
        *("best_hand", "words", "length", "thickness", "parts", "share_of_line", "print_in_line", "hand_in_line"),
        *("other_hand", "page_print", "written_share", "clutter", "clutter_share"),
        *(f"{scope}_{name}" for scope, own in (("seen", seen), ("line", KINDS)) for name in own),
    )


def odds_of(routes: np.ndarray) -> np.ndarray:
    """Three columns of log-odds: of handwriting, of noise, and of handwriting against print."""
    printed, written, noise = routes.T
    return np.c_[log_odds(written, printed + noise), log_odds(noise, printed + written), log_odds(written, printed)]


class Runs:
    """`first` and `second` are the class probabilities of at least one word, before and after its context."""

    def __init__(self, words: WordTable, first: np.ndarray, second: np.ndarray) -> None:
        self.words, self.first, self.routes = words, route_probabilities(first), route_probabilities(second)
        state = self.routes.argmax(axis=1)
        state[(state != HAND) & (self.routes[:, HAND] > DOUBT)] = DOUBTED
        order = np.argsort(state == NOWHERE, kind="stable")  # noise parts no run
        starts = (np.diff(words.line[order], prepend=-1) != 0) | (np.diff(state[order], prepend=-1) != 0)
        starts |= (state[order] == NOWHERE) & (np.diff(order, prepend=-1) != 1)
        self.of_word = np.empty(len(words), int)
        self.of_word[order] = starts.cumsum() - 1
        self.state, self.line = state[order[starts]], words.line[order[starts]]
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

    @cached_property
    def columns(self) -> np.ndarray:
        words, length = self.words, self.word_length

        def in_line(values: np.ndarray) -> np.ndarray:
            return np.bincount(words.line, length * values)[self.line]

        best, line_length = np.full(len(self), -np.inf), in_line(np.ones(len(words)))
        np.maximum.at(best, self.of_word, odds_of(self.routes)[:, 0])
        thickness = np.log(self.mean(words.size[:, 1:] / words.text_height))
        shape = [self.sum(np.ones(len(words))).clip(0, 6), self.length.clip(0, 30), thickness]
        shape += [self.sum(words.components) / self.length, self.length / line_length]
        beside = [(in_line(p) - self.sum(length * p)).clip(0, 30) for p in self.routes[:, [PRINT, HAND]].T]
        sure = self.sum(length * self.routes[:, HAND] * words.seen[:, OF_HAND])
        others = np.log1p(sure.sum() - sure).clip(0, 5)
        printed, written, _ = length @ self.routes
        # Among fibres, a stroke is one more. A few words make no page of handwriting, even if they stand alone.
        taken = words.seen[:, OF_HAND] + words.seen[:, OF_PRINT]
        clutter = self.first[:, NOWHERE] @ taken
        page = [min(np.log1p(printed), 5), written / (printed + written + 30)]
        page += [np.log1p(clutter), clutter / (taken.sum() + 1)]
        kinds = [in_line(kind) / line_length for kind in words.seen[:, : len(KINDS)].T]
        own = self.odds, self.mean(odds_of(self.first)), best, *shape, *beside
        parts = *own, others, np.tile(page, (len(self), 1)), self.mean(words.seen), *kinds
        return np.column_stack(parts).astype(np.float32)
