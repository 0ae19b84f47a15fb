"""Which words lie near each other, by the distance between their boxes."""

import numpy as np

from ...context.relabel import paper_pixel
from ...lines.words import WordTable

REACH = 100  # pixels at 300 dpi, beyond which a word is no neighbour
VERTICAL_WEIGHT = 3  # so that words of the same line come first
CANDIDATES = 12


def _closest(points: np.ndarray) -> np.ndarray:
    if len(points) <= CANDIDATES:  # loading a model tries a tiny page, and must not pay for the import
        return np.tile(np.arange(len(points)), (len(points), 1))
    from scipy.spatial import KDTree

    return KDTree(points).query(points, CANDIDATES)[1]


def neighbours(words: WordTable) -> tuple[np.ndarray, np.ndarray]:
    """For each word, some other words and their distances in pixels at 300 dpi, nearest first.

    There are at least two columns; those that stand for no word have an infinite distance. A k-d tree knows only
    points, so it proposes the words whose ends or middle are near a word's ends or middle, and the boxes decide.
    """
    count = len(words)
    box = words.box * np.array([1, VERTICAL_WEIGHT, 1, VERTICAL_WEIGHT]) / paper_pixel(words)
    left, top, right, bottom = box.T
    points = np.column_stack([np.linspace(left, right, 3).T.ravel(), np.repeat((top + bottom) / 2, 3)])
    others = np.sort(_closest(points).reshape(count, -1) // 3, axis=1)
    gaps = np.maximum(box[others, :2] - box[:, None, 2:], box[:, None, :2] - box[others, 2:]).clip(min=0)
    distance = np.hypot(gaps[..., 0], gaps[..., 1])
    repeated = np.diff(others, axis=1, prepend=-1) == 0
    distance[repeated | (others == np.arange(count)[:, None]) | (distance > REACH)] = np.inf
    order = np.argsort(distance, axis=1, kind="stable")
    return np.take_along_axis(others, order, axis=1), np.take_along_axis(distance, order, axis=1)


def side_neighbours(words: WordTable) -> np.ndarray:
    """Two rows: each word's nearest neighbour on its left and on its right that shares rows with it, or -1."""
    others, distance = neighbours(words)
    left, top, right, bottom = words.box.T
    level = np.isfinite(distance) & (top[others] < bottom[:, None]) & (bottom[others] > top[:, None])
    on_left = (left + right)[others] < (left + right)[:, None]
    rows = np.arange(len(words))
    sides = level & on_left, level & ~on_left
    return np.array([np.where(side.any(axis=1), others[rows, side.argmax(axis=1)], -1) for side in sides])
