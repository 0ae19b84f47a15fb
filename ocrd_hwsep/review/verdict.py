"""Judging a page's runs, and from them how likely the page holds any handwriting."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..layout import HAND, NOWHERE, PRINT, route_probabilities
from ..learn.classifier import Classifier
from ..learn.yes_no import chances
from ..lines.words import WordTable
from ..net.close_look import ANSWERS, Look
from . import doubts
from .runs import Runs

NAMES = ("best", "second", "third", "amount", "sure_amount")
NO_LOOK = np.zeros(0, int), np.zeros((0, len(ANSWERS)))


class Judged(NamedTuple):
    probabilities: np.ndarray
    verdict: float


def reviewed(
    words: WordTable, first: np.ndarray, second: np.ndarray, judges: Mapping[str, Classifier], look: Look | None = None
) -> Judged:
    """From the probabilities of both stages. A model without these judges answers with its likeliest word."""
    if not judges.keys() >= {"runs", "page"} or not len(words):
        return Judged(second, float(route_probabilities(second)[:, HAND].max(initial=0)))
    runs, (chosen, answers) = Runs(words, first, second), NO_LOOK
    if look:
        answers = look(doubts.windows_on(runs, chosen := doubts.doubted(runs)))
    routes = route_probabilities(judges["runs"].predict(run_columns(runs, chosen, answers)))
    verdict = float(chances(judges["page"], page_columns(runs, routes)[None])[0])
    return Judged(with_routes(second, at_most(routes, verdict)[runs.of_word]), verdict)


def run_columns(runs: Runs, chosen: np.ndarray, answers: np.ndarray) -> np.ndarray:
    return np.hstack([runs.columns, doubts.columns(runs, chosen, answers)])


def page_columns(runs: Runs, routes: np.ndarray) -> np.ndarray:
    """`routes` is what was judged of each run. No column can speak against handwriting."""
    hand, best = routes[:, HAND], np.zeros(runs.line.max() + 3)
    np.maximum.at(best, runs.line, hand)
    best = np.sort(best)[:-4:-1]
    return np.array([*log_odds(best, 1 - best), *np.log1p([runs.length @ hand, runs.length @ hand**4])], np.float32)


def at_most(routes: np.ndarray, verdict: float) -> np.ndarray:
    """No run is likelier to be handwriting than its page is to hold any, nor reported unless likelier than not."""
    hand, rest = np.minimum(routes[:, HAND], verdict), routes[:, [PRINT, NOWHERE]] + 1e-9
    # Shared out between the other two routes, the rest could leave unlikely handwriting the likeliest of the three.
    rest = np.where(hand[:, None] > 1 / 3, np.eye(2)[rest.argmax(axis=1)], rest / rest.sum(axis=1, keepdims=True))
    return np.insert(rest * (1 - hand[:, None]), HAND, hand, axis=1)
