"""A mask with its place in an image."""

from dataclasses import dataclass

import numpy as np


@dataclass(eq=False)
class Patch:
    """Some ink: a boolean mask, cut tight, whose top left corner is at (x, y)."""

    x: int
    y: int
    mask: np.ndarray

    @property
    def window(self) -> tuple[slice, slice]:
        """The mask's place in the image that it was cut from."""
        return np.s_[self.y : self.y + self.mask.shape[0], self.x : self.x + self.mask.shape[1]]
