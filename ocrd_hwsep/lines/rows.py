"""A page cut into rows of words, by the net or by a paper's segmenter."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays.patch import Patch
from ..layout import Region
from .words import Cutout, WordTable

# Takes the ink of one upright block and its text height. Returns the lines from top to bottom, each a list of words
# from left to right, none of them empty.
Segmenter = Callable[[np.ndarray, float], list[list[Patch]]]


@dataclass(eq=False)
class Frame:
    """Where upright pixels lie on the image: each column is moved down by its `bend`, and then mapped."""

    to_image: np.ndarray  # an affine map, 2 by 3
    text_height: float  # in the frame's pixels
    bend: np.ndarray = field(default_factory=lambda: np.zeros(1))

    def bend_at(self, x: np.ndarray) -> np.ndarray:
        return self.bend.take(x.astype(np.intp), mode="clip")

    def under(self, word: Patch) -> np.ndarray:
        """The affine map that holds at a word's middle."""
        bend = self.bend[min(word.x + word.mask.shape[1] // 2, len(self.bend) - 1)]
        return self.to_image @ np.array([(1, 0, 0), (0, 1, bend), (0, 0, 1)])

    def on_image(self, points: np.ndarray) -> np.ndarray:
        x, y = points[..., :1], points[..., 1:] + self.bend_at(points[..., :1])
        return x * self.to_image[:, 0] + y * self.to_image[:, 1] + self.to_image[:, 2]

    def from_image(self, points: np.ndarray) -> np.ndarray:
        x, y = np.linalg.solve(self.to_image[:, :2], (points - self.to_image[:, 2]).T)
        return np.column_stack([x, y - self.bend_at(x)])


@dataclass(eq=False)
class Row:
    """The words of one line, before they have labels. `region` and `line` index what was given."""

    frame: Frame
    words: list[Cutout]
    region: int
    line: int | None = None
    given_words: list[int] = field(default_factory=list)  # for each of `words`, if the line had its own

    @cached_property
    def corners(self) -> np.ndarray:
        """Four points on the image for each word."""
        boxes = np.array([(word.x, word.y, *word.mask.shape[::-1]) for word in self.words], float)
        return self.frame.on_image(boxes[:, None, :2] + boxes[:, None, 2:] * [(0, 0), (0, 1), (1, 0), (1, 1)])


@dataclass(eq=False)
class Cut:
    regions: list[Region]  # the given ones, and then those that were found
    rows: list[Row]  # region by region, none of them empty
    scale: float  # pixels of a frame to one of the image
    text_height: float  # of the page, in pixels of a frame

    def __post_init__(self) -> None:
        for number, row in enumerate(self.rows):
            for word in row.words:
                word.line = number

    @cached_property
    def words(self) -> list[Cutout]:
        return [word for row in self.rows for word in row.words]

    def table(self) -> WordTable:
        corners = np.concatenate([np.zeros((0, 4, 2)), *(row.corners for row in self.rows)])
        boxes = np.hstack([corners.min(axis=1), corners.max(axis=1)]) * self.scale
        region = np.array([row.region for row in self.rows for _ in row.words], int)
        return WordTable.of(self.words, boxes, region, self.scale, self.text_height)


def in_pixels(points: np.ndarray) -> np.ndarray:
    return np.maximum(np.rint(points), 0).astype(np.int32)
