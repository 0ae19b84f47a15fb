"""Machine writing. A glyph is drawn once and recurs; only ink and paper make its copies differ."""

import cv2
import numpy as np
from numpy.random import Generator

from ...layout import PRINTED, TYPEWRITTEN
from . import fonts
from .author import Author, Content, assemble, field, resized
from .fonts import Imprint
from .text import Script, pick, units

FINE = 2  # glyphs are placed and inked at this multiple of the page's resolution
ARABIC_VOWELS = "\u064e\u064e\u064f\u0650\u0652"
HEBREW_VOWELS = "\u05b0\u05b4\u05b5\u05b6\u05b7\u05b8"


def _bent(rng: Generator, cover: np.ndarray, amount: float, grain: float) -> np.ndarray:
    y, x = (axis + float(amount) * field(rng, cover.shape, grain) for axis in np.indices(cover.shape, np.float32))
    return cv2.remap(cover, x, y, cv2.INTER_LINEAR)


class Press(Author):
    """Anything from a laser printer (`wear` 0) to worn metal type on rough paper (`wear` 1)."""

    kind = PRINTED

    def __init__(self, rng: Generator, script: Script, size: float, use: str = "print", wear: float = 0.0) -> None:
        super().__init__(rng, script, size)
        self.font = fonts.choose(rng, script, use)
        self.glyphs: dict[tuple[str, int], Imprint | None] = {}
        self.sorts = 1  # forms of each letter in the type case
        self.justifies = rng.random() < 0.6
        black = int(rng.uniform(100, 175) if rng.random() < 0.05 else rng.uniform(5, 60))  # grey is not always pencil
        tinted = rng.random() < (0.2 if use == "display" else 0.05)
        self.colour = pick(rng, [(30, 50, 130), (160, 40, 40), (30, 90, 60), (90, 60, 40)]) if tinted else (black,) * 3
        joined = script.headline or script.name == "arabic"
        self.tracking = rng.uniform(-0.02, 0.05) + wear * rng.uniform(0, 0.07)
        if use == "display" and not joined and rng.random() < 0.25:
            self.tracking = rng.uniform(0.15, 0.6)
        self.small_capitals = use == "display" and rng.random() < 0.15
        self.outlined = use == "display" and size > 18 and rng.random() < 0.12
        self.cut = wear * rng.uniform(0.01, 0.05) * (rng.random() < 0.5)
        self.vowels = {"arabic": ARABIC_VOWELS, "hebrew": HEBREW_VOWELS}.get(script.name, "") * (rng.random() < 0.2)
        self.stretch = float(np.exp(rng.normal(0, 0.14 if use == "display" else 0.06)))
        self.slant = rng.uniform(0.15, 0.3) * (rng.random() < {"tamil": 0.25, "latin": 0}.get(script.name, 0.04))
        self.gap = rng.uniform(0.5, 1.0) + 2 * max(0, self.tracking)
        self.jitter = wear * rng.uniform(0.005, 0.04)
        self.spread = 0.012 + wear * rng.uniform(0.02, 0.07)
        self.level = 0.5 - wear * rng.uniform(-0.12, 0.36)  # below a half, strokes grow and counters fill
        self.roughness = wear * rng.uniform(0.03, 0.16)
        self.uneven = wear * rng.uniform(0, 0.16)  # from one letter to the next
        self.mottle = wear * rng.uniform(0, 0.25)
        # Blotches of a letter's size, in which the ink starves or floods; and type that the forme has bent a little.
        self.blotches = wear * rng.uniform(0.05, 0.22) * (rng.random() < 0.5)
        self.bend = wear * rng.uniform(0.008, 0.025) * (rng.random() < 0.4)

    def space(self) -> float:
        return self.gap * self.size

    def draw(self, unit: str) -> Imprint | None:
        size = self.size * FINE
        if self.small_capitals and unit.islower():
            unit, size = unit.upper(), size * 0.75
        mark = fonts.render(self.font, self.script, unit, size)
        if mark is None:
            return None
        height, width = mark.cover.shape
        shear = np.array([[self.stretch, -self.slant, self.slant * height], [0, 1, 0]])
        cover = cv2.warpAffine(mark.cover, shear, (int(width * self.stretch + self.slant * height) + 2, height))
        # Hairlines must survive the threshold of inking, as they do on paper.
        cover = np.maximum(cover, 0.6 * cv2.dilate(cover, np.ones((2, 2))))
        if self.outlined:
            pen = np.ones((max(3, int(size / 12)),) * 2)
            cover = cover - cv2.erode(cover, pen, borderValue=0)
        if self.cut:  # a punch cut by hand is less regular than a digital font, though its letters are still alike
            cover = _bent(self.rng, np.pad(cover, 3), self.cut * size, 0.6 * size)
        margin = (len(cover) - height) // 2
        start = round(mark.start * self.stretch + self.slant * (height - mark.baseline)) + margin
        return Imprint(cover, mark.baseline + margin, start, mark.advance * self.stretch + self.tracking * size)

    def word(self, spelling: str, x: float) -> Imprint | None:
        rng, size = self.rng, self.size * FINE
        if self.vowels:
            spelling = "".join(s + pick(rng, self.vowels) * (s.isalpha() and rng.random() < 0.6) for s in spelling)
        pieces: list[tuple[Imprint, float, float]] = []
        pen = 0.0
        for unit in units(spelling, self.script):
            sort = unit, int(rng.integers(self.sorts))
            if sort not in self.glyphs:
                self.glyphs[sort] = self.draw(unit)
            if glyph := self.glyphs[sort]:
                force, across, down = rng.standard_normal(3).clip(-2, 2).tolist()
                struck = Imprint(glyph.cover * (1 + self.uneven * force), glyph.baseline, glyph.start, glyph.advance)
                pieces.append((struck, pen + across * self.jitter * size / 2, down * self.jitter * size))
                pen += glyph.advance
        if not pieces:
            return None
        mark = assemble(pieces, margin=int(size / 6) + 2)
        mark.cover = self.ink(mark.cover)
        return resized(mark, 1 / FINE)

    def ink(self, form: np.ndarray) -> np.ndarray:
        size = self.size * FINE
        if self.bend:
            form = _bent(self.rng, form, self.bend * size, size / 2)
        soft = cv2.GaussianBlur(form, (0, 0), self.spread * size)
        if self.blotches:
            soft *= (1 + 1.6 * self.blotches * field(self.rng, soft.shape, 0.8 * size)).clip(0.45, 2.5)
        if self.roughness:
            soft += self.roughness * field(self.rng, soft.shape, size / 9) * np.minimum(1, 5 * soft)
        cover = np.clip((soft - self.level) * 3.5 + 0.5, 0, 1) * np.minimum(1, 8 * soft.clip(0))
        if self.mottle:
            cover *= np.clip(1 - self.mottle * (0.7 + field(self.rng, soft.shape, size / 3)), 0.3, 1)
        return cover


class HandPress(Press):
    """Early letterpress: set so tight that letters touch, from worn sorts, unevenly and heavily inked."""

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        super().__init__(rng, script, size, "early", wear=1)
        self.sorts, self.cut = int(rng.integers(2, 4)), rng.uniform(0.012, 0.03)
        self.tracking, self.gap = rng.uniform(-0.08, 0.02), rng.uniform(0.35, 0.75)
        self.jitter, self.justifies = rng.uniform(0.02, 0.05), True
        self.spread, self.level = rng.uniform(0.035, 0.07), rng.uniform(0.2, 0.42) + 0.06 * script.shaped
        self.uneven, self.blotches = rng.uniform(0.08, 0.2), rng.uniform(0.05, 0.2)


class Engraver(Press):
    """The joined script of letterheads, cards and deeds: it has a hand's shapes, and the evenness of print."""

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        super().__init__(rng, script, size, "engraved", wear=rng.uniform(0, 0.4))
        self.tracking = self.jitter = self.cut = 0.0
        self.level = rng.uniform(0.35, 0.5)

    def spell(self, content: Content) -> str:
        spelling = super().spell("words" if content == "capitals" else content)
        return spelling.capitalize() if content == "capitals" else spelling


class Typewriter(Press):
    """Even pitch, type bars that are each a little out of true, and the weave of a ribbon."""

    kind = TYPEWRITTEN

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        super().__init__(rng, script, size, "typewriter", wear=rng.uniform(0.4, 1))
        self.justifies, self.slant, self.vowels = False, 0.0, ""
        self.colour = pick(rng, [self.colour] * 4 + [(70, 50, 130), (45, 55, 110), (75, 75, 80)])
        self.capitals = rng.random() < 0.08
        self.tracking = rng.uniform(-0.06, 0.06)
        self.level = rng.uniform(0.2, 0.42)
        self.uneven, self.weave = rng.uniform(0.04, 0.2), rng.uniform(0.05, 0.3)
        self.misaligned = rng.uniform(0.01, 0.06)
        letter = self.draw(script.gauge[0])
        self.gap = letter.advance / FINE / size if letter else 1.0

    def space(self) -> float:
        return super().space() * pick(self.rng, [1] * 8 + [2, 2, 3])

    def draw(self, unit: str) -> Imprint | None:
        mark = super().draw(unit)
        if mark:
            across, down = self.rng.normal(0, self.misaligned * self.size * FINE, 2)
            mark.start, mark.baseline = mark.start + round(across), mark.baseline + round(down)
            top, bottom = self.rng.uniform(0.72, 1.1, 2)  # a type bar strikes harder at one end
            mark.cover *= np.linspace(top, bottom, len(mark.cover))[:, None]
        return mark

    def ink(self, form: np.ndarray) -> np.ndarray:
        weave = 1 - self.weave * (0.6 + field(self.rng, form.shape, self.size * FINE / 12))
        force = cv2.dilate(form, np.ones((7, 7))).clip(0.6, 1)
        return super().ink(form) * weave.clip(0.2, 1) * force


class DotMatrix(Press):
    """Glyphs as a few rows of dots."""

    def __init__(self, rng: Generator, script: Script, size: float) -> None:
        super().__init__(rng, script, size, "typewriter", wear=0.3)
        self.font = fonts.choose(rng, script, pick(rng, ["typewriter", "typewriter", "print"]))
        self.justifies, self.jitter, self.spread, self.level = False, 0.0, 0.015, 0.45
        self.capitals = rng.random() < 0.4
        self.rows, self.dot = pick(rng, [5, 5, 6, 7, 9]), rng.uniform(0.22, pick(rng, [0.4, 0.6]))
        self.gap = 1.2

    def draw(self, unit: str) -> Imprint | None:
        fine = fonts.render(self.font, self.script, unit, self.rows * 4)
        if fine is None:
            return None
        top, step = 4 - fine.baseline % 4, self.size * FINE / self.rows
        coarse = resized(Imprint(np.pad(fine.cover, ((top, 4), (0, 4))), fine.baseline + top), 0.25)
        cover = np.zeros((np.array(coarse.cover.shape) * step + 2 * step).astype(int), np.uint8)
        for y, x in ((np.argwhere(coarse.cover > 0.45 * coarse.cover.max()) + 1) * step * 16).astype(int).tolist():
            cv2.circle(cover, (x, y), int(step * self.dot * 16), 255, -1, cv2.LINE_AA, 4)
        baseline, start = round((coarse.baseline + 0.5) * step), round(fine.start * step / 4)
        return Imprint(cover.astype(np.float32) / 255, baseline, start, (fine.advance / 4 + 0.5) * step)
