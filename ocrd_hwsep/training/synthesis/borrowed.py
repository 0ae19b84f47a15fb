"""Real lines, lifted off their paper and set into a synthetic page."""

import cv2
import numpy as np
from numpy.random import Generator

from ...layout import CLASSES, NOISE, Segment
from ..pages import LabelledPage
from .author import Author, Content, resized
from .cuttings import lifted
from .fonts import Imprint
from .scanner import letter_height


def lendable(page: LabelledPage) -> tuple[int, list[Segment]]:
    """The page's commonest class of writing, and its lines."""
    by_kind: dict[int, list[Segment]] = {}
    for region in page.regions:
        lines: list[Segment] = [*region.lines] or [region]
        for line in lines:
            if line.label and line.label.kind != CLASSES[NOISE] and len(line.polygon) > 2:
                width, height = np.ptp(line.polygon, axis=0)
                if 8 < height < min(width, len(page.image) / 6):
                    by_kind.setdefault(CLASSES.index(line.label.kind), []).append(line)
    return max(by_kind.items(), key=lambda entry: len(entry[1]), default=(NOISE, []))


class Borrower(Author):
    """Hands out each stretch of the real lines once. When they run out, `stand_in` writes on."""

    def __init__(self, rng: Generator, page: LabelledPage, stand_in: Author) -> None:
        super().__init__(rng, stand_in.script, stand_in.size)
        self.page, self.stand_in, self.colour = page, stand_in, stand_in.colour
        self.lent, lines = lendable(page)
        self.kind = self.lent
        self.lines = [lines[index] for index in rng.permutation(len(lines))]
        self.rest = np.zeros((1, 0), np.float32)
        self.scale = 0.0

    def word(self, spelling: str, x: float) -> Imprint | None:
        self.kind = self.stand_in.kind
        return self.stand_in.word(spelling, x)

    def space(self) -> float:
        return self.stand_in.space()

    def lift(self, line: Segment) -> np.ndarray:
        """The ink inside a line's polygon, at this author's size; of no width if there is none to speak of."""
        cover = lifted(self.page.image, line.polygon) / np.float32(255)
        if not cover.any():
            return cover[:, :0]
        self.scale = self.scale or float(np.clip(1.25 * self.size / letter_height(cover > 0.35), 0.4, 1.5))
        return resized(Imprint(cover, 0), self.scale).cover

    def cut(self, width: int) -> np.ndarray:
        """Take at most `width` columns off what is left of the line, ending at the widest gap near there."""
        profile = self.rest.max(axis=0)
        if len(profile) > width:
            quiet = np.convolve(profile, np.ones(int(self.size * 0.6) + 1), "same")
            width = width // 2 + int(quiet[width // 2 : width].argmin())
        piece, self.rest = self.rest[:, :width], self.rest[:, width:]
        return piece

    def line(self, width: float, content: Content = "words", words: int = 99) -> Imprint | None:
        width = min(width, words * self.size * (5 if content == "number" else 8))
        while width > 3 * self.size and (self.lines or self.rest.shape[1] > 2 * self.size):
            if self.rest.shape[1] <= 2 * self.size:
                self.rest = self.lift(self.lines.pop())
                continue
            piece = self.cut(int(width))
            left, top, wide, tall = cv2.boundingRect((piece > 0.3).astype(np.uint8))
            if wide > 1.5 * self.size and 0.6 * self.size < tall < 6 * self.size and piece.sum() > self.size**2 / 2:
                piece = piece[max(0, top - 2) : top + tall + 2, max(0, left - 2) : left + wide + 2]
                rows = piece.sum(axis=1)
                self.kind = self.lent
                return Imprint(piece, int(np.searchsorted(rows.cumsum(), 0.85 * rows.sum())), 0, wide)
        self.kind = self.stand_in.kind
        return self.stand_in.line(width, content, words)
