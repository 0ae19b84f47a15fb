"""What a family of features is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..lines.words import Cutout


class Family(NamedTuple):
    """`compute` takes all the words of a page, at least one, and returns a finite row for each, a column a name."""

    names: tuple[str, ...]
    compute: Callable[[Sequence[Cutout]], np.ndarray]
    costly: bool = True  # a released argument without effect: every family is given every word
