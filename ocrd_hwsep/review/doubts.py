"""Which runs get a close look, and what its answers say of every run. Where none was taken, that is 0."""

import numpy as np

from ..layout import PRINT, ROUTES
from ..learn.forest import softmax
from ..net.close_look import LINE
from ..net.window import Window
from .runs import Runs, odds_of

MOST = 20  # windows on a page
HOPELESS = -7.0  # log-odds of handwriting, below which a run needs no look


def doubted(runs: Runs) -> np.ndarray:
    """The runs nearest to the threshold of being reported; and the longest print, since a whole page may be wrong."""
    hand = runs.odds[:, 0]
    distance = np.where(hand > 0, 0.4 * hand, -hand)
    longest = np.argsort(-runs.length * (runs.state == PRINT))[:1]
    distance[longest[(runs.state[longest] == PRINT) & (runs.length[longest] > 5)]] = -1
    # Long handwriting is left to the others of its page, if they are more in doubt.
    nearest = np.argsort(distance + (hand > 0) * np.log1p(runs.length) / 2, kind="stable")
    return nearest[distance[nearest] < -HOPELESS][:MOST]


def windows_on(runs: Runs, chosen: np.ndarray) -> list[Window]:
    return [window_on(runs, np.flatnonzero(runs.of_word == run)) for run in chosen]


def window_on(runs: Runs, own: np.ndarray) -> Window:
    """Along these words; if they are longer than a window, on the middle one."""
    words = runs.words
    boxes, sizes = words.box[own], words.size[own]
    middles, height = (boxes[:, :2] + boxes[:, 2:]) / 2, float(np.average(sizes[:, 1], weights=words.ink[own]))
    chord, extent = middles[-1] - middles[0], boxes[:, 2:].max(axis=0) - boxes[:, :2].min(axis=0)
    length = np.hypot(*chord) + (sizes[0, 0] + sizes[-1, 0]) / 2
    if np.hypot(*chord) < 3 * height:
        chord = (0, 1) if extent[1] > 2 * extent[0] and length > 2 * height else (1, 0)
    scale = LINE / max(height, 1.3 * words.text_height)
    middle = (boxes[:, 2:].max(axis=0) - extent / 2) if length * scale < 4 * LINE else middles[len(own) // 2]
    return Window(middle[0], middle[1], np.degrees(np.arctan2(chord[1], chord[0])), length, height, scale)


def seen_of(runs: Runs, chosen: np.ndarray, answers: np.ndarray) -> np.ndarray:
    """For each run, as `odds_of`: what was seen of it, plus what was seen of the others that are written like it."""
    said, style = odds_of(softmax(answers[:, : len(ROUTES)])), runs.mean(runs.words.style)
    alike = 1 / np.square(1 + np.square(style[:, None] - style[chosen]).sum(axis=2) / 6)
    own = np.arange(len(runs))[:, None] == chosen
    kin = alike * ~own * (runs.state[:, None] == runs.state[chosen]) * runs.length[chosen].clip(0, 5) / 5
    return (own + kin / (kin.sum(axis=1, keepdims=True) + 0.2)) @ said
