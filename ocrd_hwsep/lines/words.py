"""Words on their way from the segmenter to the classifier: as pixels, then as a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ..arrays.compiled import compiled
from ..arrays.components import Components
from ..arrays.patch import Patch

STYLE_UNITS = np.array([0.22, 0.12, 0.1, 0.07, 0.07])  # how much each column of `styles` varies within one origin
POOL = 600  # words are compared in pools of at most so many, which keeps the cost linear
SQUARE = np.ones((3, 3), np.uint8)


class Sums(NamedTuple):
    """Sums over a word's ink pixels."""

    ink: int
    row: int
    row_squared: int
    dark: int
    dark_squared: int
    joints: int  # sides that two of them share


@compiled("Array(u1, 2, 'C', readonly=True), Array(u1, 2, 'C', readonly=True)")
def _sums(mask: np.ndarray, dark: np.ndarray) -> tuple[int, ...]:
    height, width = mask.shape
    ink = row = row_squared = darkness = dark_squared = joints = 0
    for y in range(height):
        count = 0
        for x in range(width):
            own = int(mask[y, x] * dark[y, x])
            count, darkness, dark_squared = count + mask[y, x], darkness + own, dark_squared + own * own
        for x in range(width - 1):
            joints += mask[y, x] & mask[y, x + 1]
        for x in range(width if y else 0):
            joints += mask[y, x] & mask[y - 1, x]
        ink, row, row_squared = ink + count, row + y * count, row_squared + y * y * count
    return ink, row, row_squared, darkness, dark_squared, joints


@dataclass(eq=False)
class Cutout(Patch):
    """A word's pixels, upright and at working resolution. The words of one line share the frame of x and y."""

    grey: np.ndarray  # uint8, as scanned, in the mask's shape
    dark: np.ndarray  # uint8, 0 on paper however uneven, in the mask's shape
    colour: np.ndarray  # how much red, green and blue the ink absorbs, 0 to 1
    text_height: float  # of the word's block, in the mask's pixels
    line: int  # numbered through the page
    seen: np.ndarray | None = None  # what the net says of it: see `under_words.SEEN`

    @cached_property
    def parts(self) -> np.ndarray:
        """The x, y, width, height and area of each connected component, from left to right."""
        stats = Components(self.mask).stats[1:]
        return stats[stats[:, 0].argsort()]

    @cached_property
    def sums(self) -> Sums:
        if self.dark.shape != self.mask.shape:
            raise ValueError(f"a word's mask has the shape {self.mask.shape}, but its darkness {self.dark.shape}")
        return Sums(*_sums(np.ascontiguousarray(self.mask).view(np.uint8), np.ascontiguousarray(self.dark)))

    @cached_property
    def rows(self) -> tuple[float, float]:
        """The mean and the deviation of the ink's rows. Unlike the height, these hardly depend on the letters."""
        return _mean_and_deviation(self.sums.ink, self.sums.row, self.sums.row_squared)

    @cached_property
    def strength(self) -> float:
        """The darkness of the strokes' cores."""
        return max(1.0, sum(_mean_and_deviation(self.sums.ink, self.sums.dark, self.sums.dark_squared)))

    @cached_property
    def shade(self) -> np.ndarray:
        """The word's own darkness, without its neighbours', scaled so that the strokes' cores are 200."""
        own = cv2.dilate(self.mask.view(np.uint8), SQUARE)
        return cv2.convertScaleAbs(own * np.ascontiguousarray(self.dark), alpha=200 / self.strength)

    @cached_property
    def stroke_width(self) -> float:
        """Twice the area over the perimeter."""
        return self.sums.ink / (2 * self.sums.ink - self.sums.joints)


def _mean_and_deviation(count: int, total: int, squares: int) -> tuple[float, float]:
    return total / count, (count * squares - total**2) ** 0.5 / count


@dataclass(eq=False)
class WordTable:
    """What context and votes know of a page's words, one row a word.

    The words of a line are consecutive rows, from left to right. Lengths are in pixels of the image.
    """

    text_height: float  # of the page
    box: np.ndarray  # left, top, right, bottom on the page
    size: np.ndarray  # width and height when upright
    line: np.ndarray  # 0, 1, 2 ... through the page
    region: np.ndarray  # index into the page's regions
    ink: np.ndarray  # number of ink pixels
    components: np.ndarray  # number of connected components
    gap_variance: np.ndarray  # of the horizontal gaps between them
    style: np.ndarray  # see `styles`
    seen: np.ndarray = field(default_factory=lambda: np.zeros(0))  # as of a `Cutout`; no columns without a net

    def __len__(self) -> int:
        return len(self.line)

    @classmethod
    def of(
        cls, words: Sequence[Cutout], box: np.ndarray, region: np.ndarray, scale: float, height: float
    ) -> "WordTable":
        """`box` and `height` are in working pixels, like the words, and `scale` of those make one of the image."""
        return cls(
            text_height=height / scale,
            box=box / scale,
            size=np.array([word.mask.shape[::-1] for word in words]).reshape(-1, 2) / scale,
            line=np.array([word.line for word in words], int),
            region=region,
            ink=np.array([word.sums.ink for word in words]) / scale**2,
            components=np.array([len(word.parts) for word in words], int),
            gap_variance=gap_variances(words) / scale**2,
            style=styles(words),
            seen=np.array([() if word.seen is None else word.seen for word in words], np.float32),
        )


def gap_variances(words: Sequence[Cutout]) -> np.ndarray:
    if not words:
        return np.zeros(0)
    x, _, width = np.concatenate([word.parts for word in words]).T[:3].astype(float)
    word = np.repeat(np.arange(len(words)), [len(word.parts) for word in words])
    inside = word[1:] == word[:-1]
    word, gap = word[1:][inside], (x[1:] - x[:-1] - width[:-1])[inside]
    count, total, squares = (np.bincount(word, gap**power, len(words)) for power in range(3))
    return squares / count.clip(1) - (total / count.clip(1)) ** 2


def hues(words: Sequence[Cutout]) -> np.ndarray:
    """Two columns, 0 for black ink however faint: how much redder than green, and bluer than yellow, it is."""
    red, green, blue = np.array([word.colour for word in words]).reshape(-1, 3).T
    return np.c_[green - red, (red + green) / 2 - blue] / ((red + green + blue) / 3 + 0.1)[:, None]


def styles(words: Sequence[Cutout]) -> np.ndarray:
    """Size, stroke width, darkness and hue, scaled so that words of one origin differ by about 1 in each."""
    pen = np.log([(word.rows[1] + 1, word.stroke_width, word.strength) for word in words]).reshape(-1, 3)
    return np.c_[pen, hues(words)] / STYLE_UNITS


def pools(count: int) -> list[np.ndarray]:
    return np.array_split(np.arange(count), count // POOL + 1)


def closeness(points: np.ndarray) -> np.ndarray:
    """For each pair of points: 1 if they coincide, about a half at distance 1, and falling towards 0."""
    points = (points - points.mean(axis=0)).astype(np.float32)
    lengths = np.square(points).sum(axis=1)
    return 1 / np.square(1 + (lengths[:, None] + lengths - 2 * points @ points.T) / 3)
