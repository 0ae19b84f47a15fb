"""Skew by RAST (Breuel; van Beusekom et al.): branch and bound for the lines that most letters stand on."""

import heapq
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

STEEPEST = 20  # degrees
TOLERANCE = 0.15  # text heights between a letter's foot and its line
LINES = 5
FEWEST = 6  # letters that a line needs, counted by how well they fit
MOST_STEPS = 40_000  # bounds the search on a page of noise


def skew(stats: np.ndarray, height: float) -> float | None:
    """The median angle of the best lines through the feet of the components, or None if there is no line."""
    x, y, width, tall, _ = stats[1:].T
    letter = (tall > 0.4 * height) & (tall < 2.5 * height) & (width < 10 * height)
    if letter.sum() < FEWEST:
        return None
    feet = np.array([x + width / 2, y + tall])[:, letter] / (TOLERANCE * height)
    slopes = list(islice(best_lines(*(feet - feet.mean(axis=1, keepdims=True))), LINES))
    return float(np.degrees(np.arctan(np.median(slopes)))) if slopes else None


def best_lines(x: np.ndarray, y: np.ndarray) -> Iterator[float]:
    """The slopes of lines y = offset + slope x, best first, each point counting for one line only.

    A point at distance d adds max(0, 1 - d²) to a line's quality. A cell of lines is bounded by giving each point
    the line of the cell that is nearest to it; the cell with the highest bound is halved next.
    """
    reach, free, order = np.abs(x), np.ones(len(x), bool), count()
    cells: list[tuple] = []

    def push(offset: float, slope: float, offsets: float, slopes: float, points: np.ndarray) -> None:
        distance = np.abs(y[points] - slope * x[points] - offset) - (offsets + slopes * reach[points])
        near = distance < 1
        distance = np.maximum(distance[near], 0)
        if (bound := len(distance) - distance @ distance) >= FEWEST:
            heapq.heappush(cells, (-bound, -next(order), offset, slope, offsets, slopes, points[near]))

    widest, steepest = reach.max(), np.tan(np.radians(STEEPEST))
    push(0, 0, np.abs(y).max() + steepest * widest, steepest, np.arange(len(x)))
    for _ in range(MOST_STEPS):
        if not cells:
            return
        offset, slope, offsets, slopes, points = heapq.heappop(cells)[2:]
        if not free[points].all():
            push(offset, slope, offsets, slopes, points[free[points]])
        elif max(offsets, slopes * widest) < 0.25:
            free[points] = False
            yield slope
        elif offsets > slopes * widest:
            for half in (-offsets / 2, offsets / 2):
                push(offset + half, slope, offsets / 2, slopes, points)
        else:
            for half in (-slopes / 2, slopes / 2):
                push(offset, slope + half, offsets, slopes / 2, points)
