"""What the judges of format 2 are told of each line of handwriting."""

from collections.abc import Sequence

import numpy as np

from ..arrays.raster import members
from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..layout import HAND, NOISE, NOWHERE, PRINT, ROUTES, route_probabilities
from ..lines.words import WordTable
from ..net.outputs import KINDS, OF_HAND, OF_PRINT

DOUBTFUL = 0.2  # words that are at least so likely to be handwritten get a hearing too


def names(seen: Sequence[str]) -> tuple[str, ...]:
    """Of the `columns`, given those of what the net has seen."""
    return (
        *("hand_odds", "best_hand_odds", "noise_odds", "words", "length", "thickness", "parts", "printed_length"),
        *("share_of_line", "print_in_line", "other_hand", "page_print", "hand_over_print", "written_share"),
        *("clutter", "clutter_share", "leaning", *(f"first_{route}" for route in ROUTES)),
        *(f"{scope}_{name}" for scope, own in (("seen", seen), ("most", KINDS), ("line", KINDS)) for name in own),
    )


def candidates(words: WordTable, probabilities: np.ndarray) -> list[np.ndarray]:
    """The words of each run of handwriting in a line, and of each run of doubtful words. Noise parts no run."""
    routes = route_probabilities(probabilities)
    state = np.where(routes.argmax(axis=1) == HAND, 2, routes[:, HAND] > DOUBTFUL)
    kept = np.flatnonzero((state > 0) | (routes.argmax(axis=1) != NOWHERE))
    run = np.cumsum((np.diff(words.line[kept], prepend=-1) != 0) | (np.diff(state[kept], prepend=-1) != 0))
    return [kept[own] for own in members(run) if state[kept[own[0]]]]


def written_share(words: WordTable, probabilities: np.ndarray) -> float:
    """Of the length of the page's text. A few words make no page of handwriting, even if they stand alone."""
    printed, written, _ = words.size[:, 0] / words.text_height @ route_probabilities(probabilities)
    return float(written / (printed + written + 30))


def clutter(words: WordTable, first: np.ndarray) -> tuple[float, float]:
    """How much of what the map took for handwriting is noise, and its share: among fibres, a stroke is one more."""
    noise, seen = first[:, NOISE], words.seen[:, OF_HAND]
    return float(np.log1p(noise @ seen)), float(noise @ seen / (seen.sum() + 1))


def columns(words: WordTable, first: np.ndarray, probabilities: np.ndarray, runs: list[np.ndarray]) -> np.ndarray:
    """`first` holds the probabilities of the first stage, which knows noise better than the second."""
    routes, length = route_probabilities(probabilities), words.size[:, 0] / words.text_height
    hand, noise = (log_odds(routes[:, route], 1 - routes[:, route]) for route in (HAND, NOWHERE))
    sure_length = length * routes[:, HAND] * words.seen[:, OF_HAND]
    alone = log_odds(route_probabilities(first), 1 - route_probabilities(first))
    share, dirt = written_share(words, probabilities), clutter(words, first)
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
        kinds = words.seen[:, : len(KINDS)]
        leaning = np.log((seen[OF_HAND] + 0.003) / (seen[OF_PRINT] + 0.003))
        others_say = *(weight @ alone[run]), *seen, *kinds[run].max(axis=0), *kinds[beside].mean(axis=0)
        rows.append([*own, *shape, *line, *page, share, *dirt, leaning, *others_say])
    return np.array(rows, np.float32)


def hearing(words: WordTable, first: np.ndarray, second: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The page's runs, and their columns."""
    runs = candidates(words, second) if len(words) else []
    return runs, columns(words, first, second, runs) if runs else np.zeros((0, 0), np.float32)


def reviewed(probabilities: np.ndarray, runs: list[np.ndarray], noise: np.ndarray, ceiling: float) -> np.ndarray:
    """The words of each run get its probability of `noise`, and no more than `ceiling` for handwriting.

    Between print and hand their own odds stay: there a judge, who leans on the map, does no better.
    """
    routes = route_probabilities(probabilities)
    for run, unwritten in zip(runs, noise):
        printed, written = (
            (routes[run, :NOWHERE] + 1e-9).T * (1 - unwritten) / (routes[run, :NOWHERE] + 1e-9).sum(axis=1)
        )
        hand = np.minimum(written, ceiling)
        # Handwriting is reported only if it is likelier than not, so the rest is not shared out.
        routes[run] = 0
        routes[run, HAND], routes[run, np.where(printed + written - hand > unwritten, PRINT, NOWHERE)] = hand, 1 - hand
    return with_routes(probabilities, routes)
