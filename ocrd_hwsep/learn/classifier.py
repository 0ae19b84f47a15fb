"""What a learner takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np


class Classifier(Protocol):
    """A dataclass of arrays, numbers and strings, so that it can be stored without pickle."""

    def predict(self, columns: np.ndarray) -> np.ndarray:
        """For each row, the probability of each of `layout.CLASSES`; 0 for a class it never saw."""


@dataclass(frozen=True)
class Settings:
    """How to learn. None leaves the choice to the learner, which ignores what does not apply to it."""

    rounds: int | None = None
    depth: int | None = None
    seed: int = 0
    resume: Classifier | None = None  # boosting goes on from these trees, for `rounds` more


# Takes columns, each row's index into `layout.CLASSES`, each row's weight (1 on average), and the settings.
Learner = Callable[[np.ndarray, np.ndarray, np.ndarray, Settings], Classifier]
