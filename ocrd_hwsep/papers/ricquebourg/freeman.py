"""Histograms of the Freeman chain code of a word's contours, in 2 by 8 zones."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...features.family import Family
from ...lines.words import Cutout

ROWS, COLUMNS, DIRECTIONS = 2, 8, 8
CODE = np.array([[3, 2, 1], [4, -1, 0], [5, 6, 7]])  # by step in y and x: 0 is east, 2 is north
NAMES = tuple(f"row{r}_column{c}_code{d}" for r in range(ROWS) for c in range(COLUMNS) for d in range(DIRECTIONS))


def compute(words: Sequence[Cutout]) -> np.ndarray:
    """The share of all steps, around ink and holes alike, that start in each zone and go in each direction."""
    found = [cv2.findContours(word.mask.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0] for word in words]
    contours = [(row, contour) for row, each in enumerate(found) for contour in each if len(contour) > 1]
    if not contours:
        return np.zeros((len(words), len(NAMES)))
    lengths = np.array([len(contour) for _, contour in contours])
    owner = np.repeat([row for row, _ in contours], lengths)
    x, y = np.concatenate([contour for _, contour in contours])[:, 0].T
    following = np.arange(1, len(x) + 1)
    following[lengths.cumsum() - 1] -= lengths  # contours are closed
    code = CODE[y[following] - y + 1, x[following] - x + 1]
    height, width = np.array([word.mask.shape for word in words])[owner].T
    zone = (2 * y + 1) * ROWS // (2 * height) * COLUMNS + (2 * x + 1) * COLUMNS // (2 * width)
    counts = np.bincount(owner * len(NAMES) + zone * DIRECTIONS + code, minlength=len(words) * len(NAMES))
    counts = counts.reshape(len(words), -1)
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)


FREEMAN = Family(NAMES, compute)
