"""A second stage of trees, over a word's own scores and those of the words near it or like it.

The trees also see how unlike its neighbours a word is in size, pen and ink. That is what keeps a lone handwritten
date in a printed page, where a vote would swallow it.
"""

from collections.abc import Callable

import numpy as np

from ..layout import NOISE, route_probabilities
from ..learn.classifier import Classifier
from ..lines.words import WordTable, closeness, pools
from .method import Context
from .relabel import with_routes

OWN, WEIGHT, KIN = 0, 2, 12  # in `columns`: the log-odds of hand, their reliability, and their mean over like words
NAMES = (
    *("hand", "noise", "weight", "length"),
    *(f"{side}_{name}" for side in ("printed_side", "written_side") for name in ("hand", "next", "gap", "unlike")),
    *(f"{scope}_{name}" for scope in ("kin", "near_kin", "line_kin") for name in ("hand", "leaning", "weight")),
    *(f"{scope}_{name}" for scope in ("line", "region") for name in ("hand", "leaning", "weight", "unlike")),
    *("page_leaning", "line_noise"),
)


def log_odds(yes: np.ndarray, no: np.ndarray) -> np.ndarray:
    return np.log((yes + 1e-7) / (no + 1e-7)).clip(-9, 9)


def others_in(group: np.ndarray, values: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The weighted mean of each column of `values` over the other words of each word's group, and their weight."""
    weighted = np.c_[values, np.ones(len(group))] * weight[:, None]
    sums = np.stack([np.bincount(group, column)[group] for column in weighted.T], axis=1) - weighted
    return means(sums)


def means(sums: np.ndarray) -> np.ndarray:
    """Sums whose last column is their weight, as means. With little weight they shrink to 0, which is undecided."""
    return np.c_[sums[:, :-1] / (sums[:, -1:].clip(0) + 0.1), np.log1p(sums[:, -1].clip(0)).clip(0, 2.5)]


def alike(words: WordTable, style: np.ndarray, values: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Means over other words by likeness: anywhere on the page, nearby, and along the line."""
    weighted = (np.c_[values, np.ones(len(words))] * weight[:, None]).astype(np.float32)
    centre = (words.box[:, :2] + words.box[:, 2:]) / (2 * words.text_height) / (14, 5)
    rows = []
    for pool in pools(len(words)):
        likeness, nearness = np.square(closeness(style[pool])), closeness(centre[pool])
        np.fill_diagonal(likeness, 0)
        same_line = words.line[pool, None] == words.line[pool]
        rows.append(np.hstack([means((likeness * by) @ weighted[pool]) for by in (1, nearness, same_line)]))
    return np.vstack(rows)


def beside(words: WordTable, style: np.ndarray, hand: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """What stands to the left and to the right in the line, ordered by how handwritten it is and not by side."""
    number, sides = np.arange(len(words)), []
    for step in (-1, 1):
        others = [(number + reach * step).clip(0, len(words) - 1) for reach in (1, 2, 3)]
        there = [(words.line[other] == words.line) & (other - number == n * step) for n, other in enumerate(others, 1)]
        sums = sum(
            0.6**n * (on * weight[o])[:, None] * np.c_[hand[o], on] for n, (o, on) in enumerate(zip(others, there))
        )
        next_box = words.box[others[0]]
        gap = np.maximum(next_box[:, :2] - words.box[:, 2:], words.box[:, :2] - next_box[:, 2:]).max(axis=1)
        unlike = np.linalg.norm(style[others[0]] - style, axis=1)
        side = np.c_[means(np.asarray(sums))[:, 0], hand[others[0]], gap / words.text_height, unlike]
        sides.append(np.where(there[0][:, None], side, (0, 0, 9, 0)))
    swap = sides[0][:, :1] > sides[1][:, :1]
    return np.c_[np.where(swap, sides[1], sides[0]), np.where(swap, sides[0], sides[1])]


def columns(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """Of the whole page there is only its leaning: given more, the trees learn which collection it is from."""
    by_machine, by_hand, neither = route_probabilities(probabilities).T
    hand, noise = log_odds(by_hand, by_machine), log_odds(neither, 1 - neither)
    weight, style = reliability(words, neither), words.style
    leaning = np.c_[hand, np.tanh(hand / 2)]
    parts = [hand, noise, weight, words.size[:, 0] / words.text_height]
    parts += [beside(words, style, hand, weight), alike(words, style, leaning, weight)]
    for group in (words.line, words.region):
        around = others_in(group, np.c_[style, leaning], weight)
        fair = 1 + 0.1 / np.expm1(around[:, -1:]).clip(0.05)  # a style must not shrink
        parts += [around[:, -3:], np.linalg.norm(around[:, :-3] * fair - style, axis=1) * (around[:, -1] > 0.05)]
    parts.append(others_in(np.zeros_like(words.line), leaning[:, 1], weight)[:, 0])
    parts.append(others_in(words.line, neither, np.ones(len(words)))[:, 0])
    return np.column_stack(parts).astype(np.float32)


def reliability(words: WordTable, noise: np.ndarray) -> np.ndarray:
    """How much a word's scores count for others: more if it is long, nothing if it is noise."""
    length = words.size[:, 0] / np.maximum(words.size[:, 1], 0.7 * words.text_height)
    return length.clip(0.3, 4) / 2 * (1 - noise)


def smoothed_kinds(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """Inside each route, a word's class leans on its line and its region: nobody changes machines in mid-line."""
    weighted = probabilities * reliability(words, probabilities[:, NOISE])[:, None] + 1e-9
    in_line, in_region = (
        np.stack([np.bincount(group, column)[group] for column in weighted.T], axis=1)
        for group in (words.line, words.region)
    )
    return in_line + 2 * in_region / in_region.sum(axis=1, keepdims=True)


def second_stage(describe: Callable[[WordTable, np.ndarray], np.ndarray], names: tuple[str, ...]) -> Context:
    def relabel(words: WordTable, probabilities: np.ndarray, learned: Classifier | None) -> np.ndarray:
        assert learned is not None
        routes = route_probabilities(learned.predict(describe(words, probabilities)))
        return with_routes(smoothed_kinds(words, probabilities), routes)

    return Context(relabel, describe, "route-boosting", names=names)
