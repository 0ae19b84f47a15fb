"""The judges of format 2: whether a page holds any handwriting, and what follows from that for its lines."""

from collections.abc import Mapping

import numpy as np

from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..features.under_words import SEEN
from ..layout import CLASSES, HAND, NOISE, NOWHERE, PRINT, route_probabilities
from ..learn.classifier import Classifier
from ..learn.yes_no import chances
from ..lines.words import WordTable
from ..net.outputs import OF_HAND, OF_PRINT
from ..review.verdict import Judged
from . import notes

NAMES = ("best", "second", "third", "amount", "sure_amount", "written_share", "no_clutter", "no_clutter_share")
LEAST_PRINT = 0.2
PICTURED = 0.05  # of its neighbourhood: there, a doubtful word is nearly always a piece of the picture
JUDGES = {"alarms", "verdict", "notes"}


def reviewed(
    words: WordTable, first: np.ndarray, second: np.ndarray, judges: Mapping[str, Classifier], look: object = None
) -> Judged:
    """From the probabilities of both stages.

    A strict judge, who has seen every kind of page, hears each run for the verdict. If that is yes, a milder one, who
    has seen only such pages, says which runs are noise. None can be likelier than the verdict.
    """
    if not len(words):
        return Judged(second, 0.0)
    runs, heard = notes.hearing(words, first, second)
    alarms = heard_by(judges["alarms"], heard)
    verdict = float(chances(judges["verdict"], columns(words, first, second, runs, alarms)[None])[0])
    noise = (heard_by(judges["notes"], heard) if verdict >= 0.5 else alarms)[:, NOISE]
    return Judged(notes.reviewed(in_favour_of_print(words, second), runs, noise, verdict), verdict)


def heard_by(judge: Classifier, heard: np.ndarray) -> np.ndarray:
    return judge.predict(heard) if len(heard) else np.zeros((0, len(CLASSES)))


def in_favour_of_print(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """A lost page number is worse than a stray line, so where the map sees writing, some of the noise goes to print."""
    routes = route_probabilities(probabilities)
    likely = words.seen[:, [OF_PRINT, OF_HAND]].sum(axis=1) > 0.4
    likely &= words.seen[:, SEEN.index("near_picture")] < PICTURED
    doubted = likely & (routes[:, PRINT] > LEAST_PRINT) & (routes[:, HAND] < notes.DOUBTFUL)
    routes[doubted] += np.outer(routes[doubted, NOWHERE], (0.5, 0, -0.5))
    return with_routes(probabilities, routes)


def columns(
    words: WordTable, first: np.ndarray, second: np.ndarray, runs: list[np.ndarray], alarms: np.ndarray
) -> np.ndarray:
    """`alarms` is what the strict judge said of each run. No column can speak against handwriting."""
    hand, best = route_probabilities(second)[:, HAND], np.zeros(words.line.max() + 3)
    for run, said in zip(runs, route_probabilities(alarms)):
        hand[run] = said[HAND]
    np.maximum.at(best, words.line, hand)
    best, length = np.sort(best)[:-4:-1], words.size[:, 0] / words.text_height * words.seen[:, OF_HAND]
    amounts = np.log1p(length @ hand), np.log1p(length @ hand**4), notes.written_share(words, second)
    return np.array([*log_odds(best, 1 - best), *amounts, *np.negative(notes.clutter(words, first))], np.float32)
