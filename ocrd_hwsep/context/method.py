"""What a context method and a vote are. A learned one names its learner and the columns that it learns from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..learn.classifier import Classifier
from ..lines.words import WordTable


class Context(NamedTuple):
    """`relabel` takes a page's words, at least one, and their class probabilities, and returns better ones."""

    relabel: Callable[[WordTable, np.ndarray, Classifier | None], np.ndarray]
    columns: Callable[[WordTable, np.ndarray], np.ndarray] | None = None  # a row a word
    learner: str | None = None
    impartial: bool = False  # it also learns from each page with print and hand exchanged
    names: tuple[str, ...] = ()  # of the columns; without, a model file numbers them


class Vote(NamedTuple):
    """`decide` takes the ink and the class probabilities of a region's words, at least one and none of them noise.

    It returns the region's class probabilities, or None for silence.
    """

    decide: Callable[[np.ndarray, np.ndarray, Classifier | None], np.ndarray | None]
    columns: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None  # one flat row
    learner: str | None = None
    names: tuple[str, ...] = ()
