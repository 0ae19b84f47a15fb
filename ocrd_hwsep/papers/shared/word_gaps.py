"""Pseudo-words from the histogram of a line's gaps: one peak between letters, and one between words."""

import numpy as np

from ...arrays.raster import members
from .component_boxes import close_pairs, linked, nearest

BIN = 1 / 16  # text heights
USUAL = 0.4  # text heights: the threshold for a line whose gaps show no two peaks
WIDEST = 1.5  # and a gap that always parts words
PEAKS_APART = 0.2


def word_gap(gaps: np.ndarray) -> float:
    """The threshold for one line: the middle of the valley between the two highest peaks. All in text heights."""
    if len(gaps) < 4:
        return USUAL
    counts = np.bincount(np.round(gaps / BIN).astype(int).clip(0), minlength=round(WIDEST / BIN) + 2)
    smooth = np.convolve(counts, [1, 2, 3, 2, 1], "same")
    letters = int(smooth.argmax())
    peaks = np.flatnonzero((smooth[1:-1] > smooth[:-2]) & (smooth[1:-1] >= smooth[2:])) + 1
    peaks = peaks[peaks >= letters + PEAKS_APART / BIN]
    if letters * BIN > USUAL or not len(peaks):  # in joined-up writing the commonest gap is that between words
        return USUAL
    valley = smooth[letters : peaks[smooth[peaks].argmax()]]
    return float(letters + np.flatnonzero(valley == valley.min()).mean()) * BIN


def pseudo_words(boxes: np.ndarray, line: np.ndarray, height: float) -> np.ndarray:
    """Each component's word: boxes of one line that share rows are smeared together up to that line's threshold."""
    first, second, gaps = close_pairs(boxes, WIDEST * height, 0)
    gap = gaps[:, 0] / height
    in_a_row = (line[first] == line[second]) & (gaps[:, 1] < 0)
    adjacent = nearest(first, gap, in_a_row & (boxes[first, 2] < boxes[second, 2]))
    threshold = np.full(line.max() + 1, USUAL)
    for pairs in members(line[first[adjacent]]):
        threshold[line[first[adjacent[pairs[0]]]]] = word_gap(gap[adjacent[pairs]])
    joined = in_a_row & (gap <= threshold[line[first]])
    return linked(len(boxes), first[joined], second[joined])
