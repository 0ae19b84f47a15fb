"""How likely a page is to hold any handwriting, and if it does, which of its runs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..context.relabel import with_routes
from ..layout import HAND, NOWHERE, PRINT, route_probabilities
from ..learn.classifier import Classifier
from ..learn.yes_no import chances
from ..lines.words import WordTable
from ..net.close_look import ANSWERS, Look
from ..net.outputs import OF_HAND, OF_PRINT
from . import doubts
from .runs import Runs

# Few columns, none of which can speak against handwriting: given more, the judges learn the collections.
OF_RUNS, OF_PAGE = ("hand", "looked", "written_share"), ("best", "tidiness")
# The weight of the close look beside the trees, and what makes up for its lean to print: from a logistic regression.
CLOSE, LOOKED = 0.35, 0.5
NO_LOOK = np.zeros(0, int), np.zeros((0, len(ANSWERS)))


class Judged(NamedTuple):
    probabilities: np.ndarray
    verdict: float


class Evidence:
    """For each run the log-odds of handwriting, and of noise against print, from the trees and the close look."""

    def __init__(self, runs: Runs, chosen: np.ndarray, answers: np.ndarray) -> None:
        self.runs, self.looked = runs, np.isin(np.arange(len(runs)), chosen)
        hand, self.noise = (runs.odds + CLOSE * doubts.seen_of(runs, chosen, answers)).T
        self.hand = hand + LOOKED * self.looked
        printed, written, _ = runs.word_length @ runs.routes
        self.share = written / (printed + written + 30)  # a few words make no page of handwriting, even if alone

    def of_runs(self) -> np.ndarray:
        return np.column_stack([self.hand, self.looked, np.full(len(self.hand), self.share)]).astype(np.float32)

    def of_page(self) -> np.ndarray:
        """Among fibres, a stroke is one more: so it counts how much of the net's writing the trees take for any."""
        writing = self.runs.words.seen[:, [OF_PRINT, OF_HAND]].sum(axis=1)
        clutter = self.runs.routes[:, NOWHERE] @ writing / (writing.sum() + 1)
        return np.array([self.hand.max(), 1 - clutter], np.float32)


def reviewed(
    words: WordTable, first: np.ndarray, second: np.ndarray, judges: Mapping[str, Classifier], look: Look | None = None
) -> Judged:
    """Only released judges need the `first` stage. A model without judges answers with its likeliest word."""
    if not judges.keys() >= {"runs", "page"} or not len(words):
        return Judged(second, float(route_probabilities(second)[:, HAND].max(initial=0)))
    runs, (chosen, answers) = Runs(words, second), NO_LOOK
    if look:
        answers = look(doubts.windows_on(runs, chosen := doubts.doubted(runs)))
    evidence = Evidence(runs, chosen, answers)
    hand, noise = chances(judges["runs"], evidence.of_runs()), 1 / (1 + np.exp(-evidence.noise))
    # That any word is handwritten is at least as likely as that one picked at random is.
    verdict = float(max(chances(judges["page"], evidence.of_page()[None])[0], evidence.share))
    routes = np.column_stack([(1 - hand) * (1 - noise), hand, (1 - hand) * noise])
    return Judged(with_routes(second, at_most(routes, verdict)[runs.of_word]), verdict)


def at_most(routes: np.ndarray, verdict: float) -> np.ndarray:
    """No run is likelier to be handwriting than its page is to hold any, nor reported unless likelier than not."""
    hand, rest = np.minimum(routes[:, HAND], verdict), routes[:, [PRINT, NOWHERE]] + 1e-9
    # Shared out between the other two routes, the rest could leave unlikely handwriting the likeliest of the three.
    rest = np.where(hand[:, None] > 1 / 3, np.eye(2)[rest.argmax(axis=1)], rest / rest.sum(axis=1, keepdims=True))
    return np.insert(rest * (1 - hand[:, None]), HAND, hand, axis=1)
