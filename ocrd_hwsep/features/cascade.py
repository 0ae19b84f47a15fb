"""Measuring only where there is doubt.

A line that the page map is sure of is settled. Some settled lines are measured like all the others. Each word of the
rest borrows its costly columns from the measured word that is most like it, so that the trees can still overrule a map
that is sure and wrong. Training takes the same way, which keeps the confidence calibrated.
"""

from collections.abc import Sequence

import numpy as np

from ..pagemap.graph import HAND, PRINT
from ..segment.words import Cutout, pools, styles

SURE = 0.95  # the share of its kind in what the map sees of each word's writing
WRITTEN = (0.6, 0.9)  # how likely each word, and the line, must be to be writing at all
FEWEST_WORDS = 3  # of a settled line
SAMPLE = 60  # settled words of each kind that are measured in each pool: a printed glyph must find its twin
UNLIKE = 2.0  # a line with a word that lies further from every measured one, in the units of `styles`, is measured


def settled(words: Sequence[Cutout], line: np.ndarray) -> np.ndarray:
    """For each word PRINT or HAND, if its whole line is surely that, or else 0."""
    seen, width = np.array([word.seen for word in words]), np.array([word.mask.shape[1] for word in words])
    writing, kinds = seen[:, PRINT] + seen[:, HAND], np.zeros(line.max() + 1, int)
    written = np.bincount(line, width * writing) > WRITTEN[1] * np.bincount(line, width)
    for kind in PRINT, HAND:
        doubts = np.bincount(line, (seen[:, kind] < SURE * writing) | (writing < WRITTEN[0]))
        kinds[written & (doubts == 0) & (np.bincount(line) >= FEWEST_WORDS)] = kind
    return kinds[line]


def stand_ins(words: Sequence[Cutout]) -> np.ndarray:
    """For each word the number of the one that is measured in its place, which may be its own."""
    line = np.array([word.line for word in words])
    kind, style, stand_in = settled(words, line), styles(words), np.arange(len(words))
    length = np.log([word.mask.shape[1] for word in words])
    for pool in pools(len(words)):
        for own in (pool[kind[pool] == each] for each in (PRINT, HAND)):
            if len(own) > SAMPLE:
                lines = np.unique(line[own])
                chosen = np.linspace(0, len(lines), -(-len(lines) * SAMPLE // len(own)), False)
                sample = own[np.isin(line[own], lines[(chosen + len(lines) / len(chosen) / 2).astype(int)])]
                unlike = np.square(style[own, None] - style[sample]).sum(axis=2)
                nearest = (unlike + np.square(2 * (length[own, None] - length[sample]))).argmin(axis=1)
                odd = np.isin(line[own], line[own[unlike.min(axis=1) > UNLIKE**2]])
                stand_in[own] = np.where(odd | np.isin(own, sample), own, sample[nearest])
    return stand_in
