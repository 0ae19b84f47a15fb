"""What presses, typewriters and writers have in common: they fill a line with words."""

from abc import ABC, abstractmethod
from typing import Literal

import cv2
import numpy as np
from numpy.random import Generator

from . import text
from .fonts import Imprint
from .text import Script

Content = Literal["words", "capitals", "number", "signature"]
Colour = tuple[int, int, int]


def field(rng: Generator, shape: tuple[int, ...], grain: float) -> np.ndarray:
    """Smooth noise with a deviation near 1, whose blobs are about `grain` pixels wide."""
    grain = max(grain, 1)
    coarse = rng.standard_normal((int(shape[0] / grain) + 2, int(shape[1] / grain) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def assemble(pieces: list[tuple[Imprint, float, float]], margin: int = 0) -> Imprint:
    """One mark from several, each with the x of its start and the y of its baseline."""
    corners = np.array([(round(x) - mark.start, round(y) - mark.baseline) for mark, x, y in pieces])
    origin = corners.min(axis=0) - margin
    width, height = (corners + [mark.cover.shape[::-1] for mark, _, _ in pieces]).max(axis=0) + margin - origin
    cover = np.zeros((height, width), np.float32)
    for (mark, _, _), (left, top) in zip(pieces, corners - origin):
        window = cover[top : top + mark.cover.shape[0], left : left + mark.cover.shape[1]]
        np.maximum(window, mark.cover, out=window)
    return Imprint(cover, -int(origin[1]), -int(origin[0]), max(x + mark.advance for mark, x, _ in pieces))


def resized(mark: Imprint, factor: float) -> Imprint:
    height, width = mark.cover.shape
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_LINEAR
    cover = cv2.resize(mark.cover, None, fx=max(factor, 1 / width), fy=max(factor, 1 / height), interpolation=method)
    return Imprint(cover, round(mark.baseline * factor), round(mark.start * factor), mark.advance * factor)


def _is_slight(mark: Imprint, size: float) -> bool:
    """Whether no more than a stop or a dash is left of a word, because the font lacks its other signs."""
    return int((mark.cover.max(axis=1) > 0.2).sum()) < size / 2


class Author(ABC):
    """One typeface or hand at one size: the height in pixels that a Latin x would have."""

    kind: int  # index into `layout.CLASSES`
    colour: Colour
    justifies = False

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        self.rng, self.script, self.size = rng, script, size
        own_digits = rng.random() < (0.55 if script.headline or script.right_to_left else 0.12)
        self.digits = script.digits if own_digits else text.DIGITS
        self.capitals = False

    @abstractmethod
    def word(self, spelling: str, x: float) -> Imprint | None:
        """The word as it looks `x` pixels into its line; None if none of its signs can be drawn."""

    @abstractmethod
    def space(self) -> float: ...

    def spell(self, content: Content) -> str:
        if content == "number" or (content == "words" and self.rng.random() < 0.035):
            return text.number(self.rng, self.digits)
        spelling = text.word(self.rng, self.script)
        if content == "signature":
            return (spelling + text.word(self.rng, self.script)).capitalize()
        return spelling.upper() if content == "capitals" or self.capitals else spelling

    def line(self, width: float, content: Content = "words", words: int = 99) -> Imprint | None:
        """At most so many words, in so many pixels; None if not one fits."""
        pieces: list[tuple[Imprint, float, float]] = []
        x, misses = 0.0, 0
        while len(pieces) < words and misses < (2 if pieces else 6) and x < width - self.size:
            mark = self.word(self.spell(content), x)
            if mark is None or x + mark.advance > width or _is_slight(mark, self.size):
                misses += 1
                continue
            pieces.append((mark, x, 0))
            x += mark.advance + (0 if self.script.square else self.space())
        if not pieces:
            return None
        if self.justifies and not self.script.square and 3 < len(pieces) < words:
            stretch = min(2 * self.size, (width - pieces[-1][1] - pieces[-1][0].advance) / (len(pieces) - 1))
            pieces = [(mark, x + index * stretch, y) for index, (mark, x, y) in enumerate(pieces)]
        return assemble(pieces)

    def stack(self, length: float) -> Imprint | None:
        """Upright signs one below the other, centred on the start, in so many pixels; None if not one fits."""
        step = self.size * self.rng.uniform(2.15, 2.5)
        count = int(length / step)
        signs = [sign for _ in range(count) for sign in text.units(self.spell("capitals"), self.script)][:count]
        marks = [mark for sign in signs if (mark := self.word(sign, 0))]
        return assemble([(mark, -mark.advance / 2, row * step) for row, mark in enumerate(marks)]) if marks else None
