"""What the learners that measure distances share: columns on one scale, and a sample of the rows."""

import numpy as np

from ...layout import CLASSES

LIMIT = 4  # spreads: one wild column must not decide a distance
ROWS_AT_ONCE = 256


def scale_of(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation of each column, with its outer percentiles pulled in."""
    tame = np.clip(columns, *np.percentile(columns, [1, 99], axis=0))
    spread = tame.std(axis=0)
    return tame.mean(axis=0).astype(np.float32), np.where(spread > 1e-9, spread, 1).astype(np.float32)


def scaled(columns: np.ndarray, centre: np.ndarray, spread: np.ndarray) -> np.ndarray:
    return np.clip((columns - centre) / spread, -LIMIT, LIMIT).astype(np.float32)


def sample(weights: np.ndarray, most: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """At most `most` distinct rows, the heavy ones likelier, and weights by which they stand for all.

    This is priority sampling (Duffield, Lund and Thorup).
    """
    if len(weights) <= most:
        return np.arange(len(weights)), weights
    priority = weights / (1 - np.random.default_rng(seed).random(len(weights)))
    order = np.argsort(-priority)
    rows = np.sort(order[:most])
    standing_for = np.maximum(weights[rows], priority[order[most]])
    return rows, standing_for / standing_for.mean()


def batches(rows: np.ndarray) -> list[np.ndarray]:
    return np.array_split(rows, len(rows) // ROWS_AT_ONCE + 1)


def squared_distances(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", rows, rows)[:, None] + np.einsum("ij,ij->i", others, others) - 2 * rows @ others.T


def over_all_classes(probabilities: np.ndarray, seen: np.ndarray) -> np.ndarray:
    return probabilities @ np.eye(len(CLASSES))[seen]
