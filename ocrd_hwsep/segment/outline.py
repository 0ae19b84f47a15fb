"""Polygons and baselines for words and lines."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..words import Patch

MARGIN = 0.2  # text heights of paper round the ink


def envelope(words: Sequence[Patch], height: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The middles of the slices, half a text height wide, that hold ink, and its first and last row in each."""
    step = max(1, round(height / 2))
    first = min(word.x for word in words) // step
    count = max(word.x + word.mask.shape[1] - 1 for word in words) // step - first + 1
    top, bottom = np.full(count, np.inf), np.full(count, -np.inf)
    for word in words:
        starts = np.arange(-(word.x % step), word.mask.shape[1], step).clip(0)
        slices = np.logical_or.reduceat(word.mask, starts, axis=1)
        inked = np.flatnonzero(slices.any(axis=0))
        at = word.x // step - first + inked
        top[at] = np.minimum(top[at], word.y + slices.argmax(axis=0)[inked])
        bottom[at] = np.maximum(bottom[at], word.y + len(slices) - 1 - slices[::-1].argmax(axis=0)[inked])
    inked = np.flatnonzero(np.isfinite(top))
    return (first + inked + 0.5) * step, top[inked], bottom[inked]


def outline(words: Sequence[Patch], height: float) -> np.ndarray:
    """A simple polygon that follows the upper and lower edge of the ink."""
    x, top, bottom = envelope(words, height)
    margin = max(1.0, MARGIN * height)
    left, right = min(w.x for w in words) - margin, max(w.x + w.mask.shape[1] - 1 for w in words) + margin
    # Each slice takes in its neighbours, so that the straight edges between them pass outside the ink.
    window = np.ones((1, 3), np.uint8)
    top, bottom = cv2.erode(top[None], window)[0] - margin, cv2.dilate(bottom[None], window)[0] + margin
    x = np.concatenate([[left], x.clip(left + 1, right - 1), [right]])
    ends = np.arange(-1, len(top) + 1).clip(0, len(top) - 1)
    edges = (np.stack([x, y[ends]], axis=1).astype(np.float32) for y in (top, bottom))
    upper, lower = (cv2.approxPolyDP(edge, 0.4 * margin, False).reshape(-1, 2) for edge in edges)
    return np.vstack([upper, lower[::-1]])


def baseline(words: Sequence[Patch], height: float) -> np.ndarray:
    """Points along the foot of the letters: the running median of the ink's lower edge ignores descenders."""
    x, _, bottom = envelope(words, height)
    stretches = np.array_split(np.arange(len(x)), max(1, len(x) // 20))
    points = [(x[part].mean(), np.sort(bottom[part])[int(0.45 * len(part))]) for part in stretches]
    left, right = min(w.x for w in words), max(w.x + w.mask.shape[1] for w in words)
    return np.array([(left, points[0][1]), *(points if len(points) > 1 else []), (right, points[-1][1])])
