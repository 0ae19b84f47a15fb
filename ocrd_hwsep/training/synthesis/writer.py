"""Handwriting. A writer has habits of shape, but never draws a letter twice alike."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ...layout import HANDWRITTEN, MEDIEVAL
from . import fonts, strokes
from .author import Author, Content, assemble
from .digits import digit_form
from .fonts import Imprint
from .pen import Pen
from .strokes import Glyph, resample, rounded
from .text import Script, pick, units, weighted

TIDY = 0.42  # of the writers


def warp(rng: Generator, points: np.ndarray, wavelength: float, amount: float) -> np.ndarray:
    """Move points by a smooth random field of waves, each way by `amount` on average."""
    waves = np.sin(points @ rng.normal(0, 4.4 / wavelength, (2, 6)) + rng.uniform(0, 7, 6))
    return points + waves @ rng.normal(0, amount / 1.7, (6, 2))


def _like(paths: list[np.ndarray], points: np.ndarray) -> list[np.ndarray]:
    """The points, cut into pieces as long as the paths."""
    return np.split(points, np.cumsum([len(path) for path in paths])[:-1])


class Writer(Author):
    kind = HANDWRITTEN

    def __init__(self, rng: Generator, script: Script, size: float, block_letters: bool = False) -> None:
        super().__init__(rng, script, size)
        self.font = fonts.choose(rng, script, "hand")
        if script.name == "latin" and fonts.HERSHEY.is_dir() and rng.random() < 0.3:
            self.font = "futural" if block_letters else pick(rng, list(strokes.HERSHEY_X_HEIGHT))
        self.capitals = block_letters
        tidy = rng.random() < TIDY
        self.pen = Pen(rng, size, weighted(rng, {"ballpoint": 4, "gel": 3, "felt": 1.5}) if tidy else None)
        self.colour = self.pen.colour
        self.habits: dict[tuple[str, int], Glyph | None] = {}
        self.own_digits, self.sampled_digits = rng.random() < 0.85, rng.random() < 0.6
        self.variety = rng.uniform(0.02, 0.04)  # of a letter's shape, from one instance to the next
        self.haste = rng.uniform(0.45, 1.35) + 0.2 * script.shaped
        self.rounding = int(rng.uniform(0, 3 + 5 * self.haste))
        self.angular = rng.uniform(0.06, 0.16) * (rng.random() < 0.35)
        european = script.name in ("latin", "cyrillic", "greek")
        self.slant = rng.normal(0.2, 0.25) if european and not block_letters else rng.normal(0.06, 0.15)
        self.stretch = float(np.exp(rng.normal(0, 0.17)))
        self.reach = rng.uniform(0.9, 1.7)  # of ascenders and descenders
        self.joining = rng.uniform(0.3, 1) * (european and not block_letters and rng.random() < 0.65)
        self.tracking = rng.uniform(-0.1, 0.2)
        self.gap = rng.uniform(0.9, pick(rng, [2.2, 2.2, 3.6]))
        self.headline = weighted(rng, {"word": 5, "letter": 3, "none": 1.3})
        self.slope = self.phase = 0.0
        if tidy:  # level, even and smooth: only the shapes of its letters tell such a hand from print
            self.haste, self.variety = rng.uniform(0.2, 0.5), rng.uniform(0.04, 0.07)
            self.rounding, self.angular = int(rng.integers(1, 5)), 0.0
            self.slant, self.reach = rng.normal(0.04, 0.09), rng.uniform(0.9, 1.35)
            self.joining *= rng.random() < 0.4
            self.tracking = rng.uniform(0, 0.15 if script.shaped else 0.35)
            self.headline = weighted(rng, {"word": 8, "letter": 1, "none": 0.5})

    def space(self) -> float:
        return self.gap * self.size * float(np.exp(self.rng.normal(0, 0.25 * min(1, self.haste))))

    def line(self, width: float, content: Content = "words", words: int = 99) -> Imprint | None:
        self.slope = self.rng.normal(0, 0.3 * self.haste) / max(15, width / self.size)
        self.phase = self.rng.uniform(0, 7)
        if content != "signature":
            return super().line(width, content, words)
        signer = Writer(self.rng, self.script, self.size * self.rng.uniform(0.9, 1.4))
        signer.haste, signer.joining, signer.reach, signer.rounding, signer.tracking = 1.7, 1.0, 2.0, 9, -0.15
        if fonts.families(self.script, "signature") and self.rng.random() < 0.5:
            signer.font, signer.reach = fonts.choose(self.rng, self.script, "signature"), 1.2
        name = Author.line(signer, width, content, words)
        if name is None or self.rng.random() < 0.35:
            return name
        paraph = signer.paraph(name.advance / signer.size)
        return replace(assemble([(name, 0, 0), (paraph, 0, 0)]), advance=name.advance)

    def paraph(self, length: float) -> Imprint:
        """The flourish under and round a name that is so many x-heights long."""
        rng, turn = self.rng, np.linspace(0, 1, 120)
        swing, loops = rng.uniform(0.5, 3) * np.pi * turn, rng.uniform(0, 9) * np.pi * turn
        x = length * (0.5 + rng.uniform(0.35, 0.6) * np.cos(swing) * (1 - 0.5 * turn)) + 0.5 * np.sin(loops)
        y = rng.uniform(-1, 0.6) + rng.uniform(0.5, 2.5) * turn + rng.uniform(0, 1) * np.cos(loops)
        return self.drawn([np.c_[x, y - rng.uniform(0, 0.15) * x]])

    def tick(self) -> Imprint:
        """A tick or a cross, about two x-heights high."""
        ends = [[(0, -0.9), (0.6, 0), (0.9, -0.8), (2, -2.3)]], [[(0, -1.8), (1.7, 0)], [(1.7, -1.9), (0, 0.1)]]
        return self.drawn([self.rng.normal(path, 0.15) for path in pick(self.rng, ends)])

    def drawn(self, paths: list[np.ndarray]) -> Imprint:
        paths = [rounded(resample(warp(self.rng, path, 4, 0.08)), 2) for path in paths]
        return self.pen.ink(np.concatenate(paths), np.repeat(np.arange(len(paths)), [len(path) for path in paths]))

    def habit(self, unit: str) -> Glyph | None:
        """One of this writer's own forms of a letter."""
        model = digit_form(self.rng, unit, self.sampled_digits) if self.own_digits else None
        model = model or strokes.glyph(self.font, self.script, unit)
        if model is None:
            return None
        paths = model.strokes
        if self.angular:
            paths = [resample(cv2.approxPolyDP(path.astype(np.float32), self.angular, False)[:, 0]) for path in paths]
        points = np.concatenate([rounded(path, self.rounding if len(path) > 6 else 0) for path in paths])
        points = warp(self.rng, points, 2.2, 0.035 + 0.05 * self.haste)
        return Glyph(_like(paths, points), model.advance, model.headline)

    def letter(self, glyph: Glyph, x: float) -> tuple[list[np.ndarray], float]:
        """One instance of a letter that begins at x, and its width."""
        rng, haste = self.rng, self.haste
        wide, tall = np.exp(rng.normal(0, 0.1 * haste, 2) + rng.normal(0, 0.05 * haste))
        lean, tilt, rise = rng.normal(0, haste * np.array([0.09, 0.06 / max(1, glyph.advance), 0.06]))
        shape = np.array([[wide, tilt], [lean, tall]])
        hangs = np.array([0, glyph.headline or -0.3])  # letters hang from a headline, or else stand about their middle
        varied = _like(glyph.strokes, warp(rng, np.concatenate(glyph.strokes), 2.4, self.variety))
        paths = []
        for path, (early, late, *slip) in zip(varied, rng.normal(0, haste, (len(varied), 4))):
            path = (path - hangs) @ shape + hangs + (x + 0.03 * slip[0], rise + 0.03 * slip[1])
            if len(path) > 5:  # the pen lands early or late, and lifts early or late
                path[0] += (path[0] - path[1]) * max(-1, 0.7 * early)
                path[-1] += (path[-1] - path[-2]) * max(-1, 0.3 + late)
            else:
                path[-1] += rng.normal(0, 0.06, 2)
            paths.append(path)
        return paths, glyph.advance * wide + self.tracking + rng.normal(0, 0.07 * haste)

    def bars(self, spans: list[tuple[float, float, float]]) -> list[np.ndarray]:
        """The headline over letters, each given by its left, right and y: in one go, letter by letter, or left out."""
        if not spans or self.headline == "none" or self.rng.random() < 0.06:
            return []
        if self.headline == "word":
            spans = [(spans[0][0], spans[-1][1], spans[0][2])]
        ends = [
            np.array([[left, y], [right, y]]) + self.rng.normal(0, (0.17, 0.07 * self.haste), (2, 2))
            for left, right, y in spans
        ]
        return [resample(bar) for bar in ends]

    def word(self, spelling: str, x: float) -> Imprint | None:
        rng = self.rng
        paths: list[np.ndarray] = []
        spans, pen, leaves = [], 0.0, None
        for unit in units(spelling, self.script):
            form = unit, int(rng.random() < 0.3)
            if form not in self.habits:
                self.habits[form] = self.habit(unit)
            if not (glyph := self.habits[form]):
                continue
            letter, width = self.letter(glyph, pen)
            body = max(letter, key=len)
            if leaves is not None and unit.islower() and rng.random() < self.joining:
                enters = body[np.argmin(body[:, 0] + np.abs(body[:, 1] + 0.6))]
                paths.append(rounded(resample(np.array([leaves, (leaves + enters) / 2 + (0.06, 0.12), enters])), 2))
            leaves = body[np.argmax(body[:, 0] - np.abs(body[:, 1] + 0.1))] if unit.islower() else None
            if glyph.headline is not None:
                spans.append((pen, pen + width, glyph.headline))
            paths += letter
            pen += width
        if not paths:
            return None
        paths += self.bars(spans)
        stroke = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        return self.pen.ink(self.sway(np.concatenate(paths), x / self.size, spelling.islower()), stroke)

    def sway(self, points: np.ndarray, along: float, lower_case: bool) -> np.ndarray:
        """What the hand does to a whole word: tremor, uneven size, slant, and a wandering baseline."""
        rng = self.rng
        for wavelength, amount in (0.7, 0.013), (1.8, 0.05), (6, 0.075):
            points = warp(rng, points, wavelength, amount * self.haste)
        x, y = points.T * np.exp(rng.normal(0, 0.06 * self.haste))
        core = y.clip(-1.1 * self.script.height, 0.1)
        y = core + (y - core) * self.reach ** (0.6 if self.script.shaped else lower_case)
        x = x * self.stretch - y * (self.slant + rng.normal(0, 0.05 * self.haste))
        y += self.slope * (along + x) + 0.1 * self.haste * np.sin((along + x) / 6 + self.phase)
        y += (x - x.mean()) * rng.normal(0, 0.025 * self.haste)
        return np.stack([x, y], axis=1)


class Scribe(Writer):
    """A book hand: nearly as even as type, and told from it only by letters that never recur exactly."""

    kind = MEDIEVAL

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        super().__init__(rng, script, size)
        self.font = fonts.choose(rng, script, "scribe")
        self.pen = Pen(rng, size, "broad" if script.shaped else "quill")
        self.colour = pick(rng, [(25, 22, 20), (60, 45, 35), (95, 65, 40)])
        self.haste, self.rounding = rng.uniform(0.2, 0.6), int(rng.integers(3))
        self.variety, self.own_digits = rng.uniform(0.025, 0.05), False
        self.slant, self.reach = rng.normal(0.02, 0.06), rng.uniform(0.8, 1.3)
        self.tracking, self.gap = rng.uniform(-0.1, 0.03), rng.uniform(0.4, 1)
        self.joining, self.headline = self.joining / 2, "word"
