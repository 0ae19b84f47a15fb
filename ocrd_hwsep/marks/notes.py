"""A last word on each line of handwriting: trees that have learned from the false lines of the stages before."""

import numpy as np

from ..arrays.raster import members
from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..layout import HAND, NOWHERE, PRINT, route_probabilities
from ..learn.classifier import Classifier
from ..pagemap import graph
from ..segment.under_words import SEEN
from ..segment.words import WordTable

DOUBTFUL = 0.2  # words that are at least so likely to be handwritten get a hearing too
COLUMNS = 2 * len(graph.KINDS) + len(SEEN) + 14


def candidates(words: WordTable, probabilities: np.ndarray) -> list[np.ndarray]:
    """The words of each run of handwriting in a line, and of each run of doubtful words. Noise parts no run."""
    routes = route_probabilities(probabilities)
    state = np.where(routes.argmax(axis=1) == HAND, 2, routes[:, HAND] > DOUBTFUL)
    kept = np.flatnonzero((state > 0) | (routes.argmax(axis=1) != NOWHERE))
    run = np.cumsum((np.diff(words.line[kept], prepend=-1) != 0) | (np.diff(state[kept], prepend=-1) != 0))
    return [kept[own] for own in members(run) if state[kept[own[0]]]]


def columns(words: WordTable, probabilities: np.ndarray, runs: list[np.ndarray]) -> np.ndarray:
    routes, length = route_probabilities(probabilities), words.size[:, 0] / words.text_height
    hand, noise = (log_odds(routes[:, route], 1 - routes[:, route]) for route in (HAND, NOWHERE))
    sure_length = length * routes[:, HAND] * words.seen[:, graph.HAND]
    printed_length, rows = length @ routes[:, PRINT], []
    for run in runs:
        weight, beside = words.ink[run] / words.ink[run].sum(), np.flatnonzero(words.line == words.line[run[0]])
        seen, box = weight @ words.seen[run], words.box[run]
        extent = (box[:, 2:].max(axis=0) - box[:, :2].min(axis=0)) / words.text_height
        own = weight @ hand[run], hand[run].max(), weight @ noise[run], min(len(run), 6), min(length[run].sum(), 30)
        shape = np.log(extent.min()), words.components[run].sum() / length[run].sum(), length[run] @ routes[run, PRINT]
        line = length[run].sum() / length[beside].sum(), min(length[beside] @ routes[beside, PRINT], 30)
        others = np.log1p(max(0, sure_length.sum() - sure_length[run].sum()))
        page = min(others, 5), min(np.log1p(printed_length), 5), np.tanh(others - np.log1p(printed_length))
        kinds = words.seen[:, : len(graph.KINDS)]
        leaning = np.log((seen[graph.HAND] + 0.003) / (seen[graph.PRINT] + 0.003))
        rows.append([*own, *shape, *line, *page, leaning, *seen, *kinds[run].max(axis=0), *kinds[beside].mean(axis=0)])
    return np.array(rows, np.float32).reshape(len(runs), COLUMNS)


def reviewed(words: WordTable, probabilities: np.ndarray, judge: Classifier) -> np.ndarray:
    """The words of a run get its probabilities. In a longer one, a word's own doubt still shows."""
    runs = candidates(words, probabilities)
    if not runs:
        return probabilities
    routes = route_probabilities(probabilities)
    for run, said in zip(runs, route_probabilities(judge.predict(columns(words, probabilities, runs)))):
        hand = np.minimum(said[HAND], routes[run, HAND].clip(0.6) if len(run) > 1 else 1.0)
        routes[run] = np.reshape(1 - hand, (-1, 1)) * (said + 1e-9) / (1 - said[HAND] + 2e-9)
        routes[run, HAND] = hand
    return with_routes(probabilities, routes)
