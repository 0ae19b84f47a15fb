"""Drawing examples by weight."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.random import Generator

Sort = TypeVar("Sort", bound=Hashable)


def in_shares(weights: Sequence[float], sorts: Sequence[Sort], shares: Mapping[Sort, float]) -> np.ndarray:
    """The weights, scaled so that those of each sort add up to its share."""
    scaled = np.array(weights, float)
    for sort, share in shares.items():
        own = np.array([each == sort for each in sorts], bool)
        scaled[own] *= share / max(scaled[own].sum(), 1e-9)
    return scaled


def drawn_from(rng: Generator, cumulated: np.ndarray) -> int:
    return int(np.searchsorted(cumulated, rng.random() * cumulated[-1]))
