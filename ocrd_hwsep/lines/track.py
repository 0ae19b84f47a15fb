"""A line as a curve with a height. The net is taught with tracks, and its answer is read as tracks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

CORE = 0.15  # of a line's height: how far its core reaches to each side, and how short of each end it stops
LONGEST_GAP = 3.0  # heights, that a line can go on across
UNLIKE = 1.8  # the ratio of heights from which two lines are of different type
SMOOTHING = np.array([1.0, 2, 3, 2, 1])


@dataclass(eq=False)
class Track:
    """`middle` holds at least two points, from the left of the upright line to its right, or down a stack of signs."""

    middle: np.ndarray
    above: float  # how far the ink reaches from the middle
    below: float
    stacked: bool = False  # its signs stand upright, one below the other

    @property
    def height(self) -> float:
        return self.above + self.below

    @cached_property
    def length(self) -> float:
        return max(float(np.hypot(*self.middle[-1] - self.middle[0])), 1e-6)

    @cached_property
    def direction(self) -> np.ndarray:
        return (self.middle[-1] - self.middle[0]) / self.length

    @cached_property
    def down(self) -> np.ndarray:
        return np.array([-self.direction[1], self.direction[0]])

    @property
    def angle(self) -> float:
        """The degrees by which it falls to the right."""
        return float(np.degrees(np.arctan2(self.direction[1], self.direction[0])))

    def band(self, above: float, below: float) -> np.ndarray:
        """The polygon that reaches so far from the middle."""
        return np.concatenate([self.middle - above * self.down, (self.middle + below * self.down)[::-1]])

    def longer(self, before: float, after: float) -> "Track":
        """The track drawn out at both ends, or cut back by negative lengths."""
        along, last = (self.middle - self.middle[0]) @ self.direction, self.length + after
        stops = np.concatenate([[-before], along[(along > -before) & (along < last)], [last]])
        across = np.interp(stops, along, (self.middle - self.middle[0]) @ self.down)
        return replace(self, middle=self.middle[0] + np.outer(stops, self.direction) + np.outer(across, self.down))

    def scaled(self, factor: float) -> "Track":
        """On an image that is so many times as large."""
        return Track((self.middle + 0.5) * factor - 0.5, self.above * factor, self.below * factor, self.stacked)


def middle_of(points: np.ndarray, direction: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """The smooth curve through points that run this way, with a knot every `step`; and how far below it each lies."""
    down = np.array([-direction[1], direction[0]])
    along, across = points @ direction, points @ down
    first, last = along.min() - 0.5, along.max() + 0.5
    count = int((last - first) / step) + 2
    knots = first + np.arange(count) * ((last - first) / (count - 1))
    nearest = ((along - first) * ((count - 1) / (last - first)) + 0.5).astype(np.intp)
    mass, moment = (np.convolve(np.bincount(nearest, by, count), SMOOTHING)[2:-2] for by in (None, across))
    middle = np.interp(knots, knots[mass > 0], moment[mass > 0] / mass[mass > 0])
    return np.outer(knots, direction) + np.outer(middle, down), across - np.interp(along, knots, middle)


def through_ink(points: np.ndarray, direction: np.ndarray) -> Track:
    """The track of a line whose ink lies at these points."""
    rough = 4 * (points @ (-direction[1], direction[0])).std() + 2
    middle, offsets = middle_of(points, direction, 2 * rough)
    middle, offsets = middle_of(points, direction, 2 * (4 * offsets.std() + 2))
    top, bottom = np.percentile(offsets, (1, 99))
    return Track(middle, max(1.5, 0.5 - top), max(1.5, 0.5 + bottom))
