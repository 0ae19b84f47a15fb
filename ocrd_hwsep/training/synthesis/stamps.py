"""Rubber and steel stamps: round, oval, boxed or a bare line of letters or figures; postmarks, and seals."""

import cv2
import numpy as np
from numpy.random import Generator

from . import fonts, text
from .author import Colour, assemble, field
from .clutter import texture
from .text import SCRIPTS, pick, weighted

INKS: list[Colour] = [(170, 45, 50), (190, 80, 70), (85, 55, 150), (120, 70, 165), (45, 65, 150), (60, 110, 170)]
INKS += [(40, 110, 90), (30, 30, 35), (30, 30, 35), (25, 25, 25), (60, 60, 70), (75, 60, 50)]
WAXES: list[Colour] = [(150, 35, 30), (175, 60, 45), (110, 45, 35), (45, 35, 35), (150, 135, 110)]
ROUND = "round", "postmark", "seal"


class Die:
    """The lettering of one stamp, whose small letters would be `size` pixels high."""

    def __init__(self, rng: Generator, size: float) -> None:
        self.rng, self.size, self.script = rng, size, SCRIPTS["latin"]
        self.font = fonts.choose(rng, self.script, "print")
        self.weight = max(1, round(size * rng.uniform(0.08, 0.26)))

    def legend(self, letters: int, capitals: bool = True) -> str:
        words = ""
        while len(words) < letters:
            words += text.word(self.rng, self.script) + pick(self.rng, [" ", " ", " ", ". ", " - ", " * "])
        return (words.upper() if capitals else words.title())[:letters].strip()

    def date(self) -> str:
        day, month, year = self.rng.integers(1, 29), self.rng.integers(1, 13), self.rng.integers(1870, 1990)
        name = self.legend(3)
        return pick(self.rng, [f"{name} {day} {year}", f"{day} {name} {year}", f"{day}-{month} {year % 100}"])

    def row(self, words: str, scale: float = 1) -> np.ndarray:
        """Across, with room for the letters' own height only."""
        pieces, x, tracking = [], 0.0, self.rng.uniform(0, 0.25)
        for sign in words:
            if letter := fonts.render(self.font, self.script, sign, self.size * scale):
                pieces.append((letter, x, 0.0))
            x += (letter.advance if letter else 0.7 * self.size * scale) + tracking * self.size * scale
        return assemble(pieces, margin=2).cover if pieces else np.zeros((4, 4), np.float32)

    def stacked(self, rows: list[np.ndarray]) -> np.ndarray:
        width, gap = max(row.shape[1] for row in rows), int(self.size * self.rng.uniform(0.1, 0.7))
        spare = [width - row.shape[1] for row in rows]
        return np.vstack([np.pad(row, ((0, gap), (n // 2, n - n // 2))) for row, n in zip(rows, spare)])

    def emblem(self, side: int) -> np.ndarray:
        """Arms, a crown or a figure: symmetric, in mass or in outline."""
        half = field(self.rng, (side, side // 2 + 1), side / self.rng.uniform(4, 12))
        shape = np.hstack([half, half[:, ::-1]])[:, :side]
        shape -= 3 * (np.hypot(*(np.indices(shape.shape) - side / 2)) / (side / 2)) ** 4
        return np.clip(4 * shape if self.rng.random() < 0.4 else 2 - 6 * np.abs(shape), 0, 1).astype(np.float32)


def centred(ground: np.ndarray, inlay: np.ndarray, room: float) -> None:
    """Set the inlay into the middle, reduced if its diagonal exceeds `room`."""
    scale = min(1, room / np.hypot(*inlay.shape))
    inlay = cv2.resize(inlay, [max(1, int(n * scale)) for n in inlay.shape[::-1]], interpolation=cv2.INTER_AREA)
    top, left = (np.subtract(ground.shape, inlay.shape) // 2).tolist()
    window = ground[top : top + len(inlay), left : left + inlay.shape[1]]
    np.maximum(window, inlay, out=window)


def round_stamp(rng: Generator, die: Die) -> np.ndarray:
    """A legend between rings, round an emblem, a date or a few words; perhaps drawn out to an oval."""
    radius = die.size * rng.uniform(4, 9)
    y, x = np.indices((2 * int(radius + die.weight + 3),) * 2, np.float32) - int(radius + die.weight + 3)
    distance, inner = np.hypot(x, y), radius - die.size * rng.uniform(2.3, 3)
    legend, middle = die.row(die.legend(int(rng.uniform(3.3, 4.5) * radius / die.size))), (radius + inner) / 2
    along = (np.arctan2(x, -y) / (2 * np.pi) + 0.5) * legend.shape[1] * rng.uniform(1, 1.25)
    cover = cv2.remap(legend, np.float32(along), np.float32(len(legend) / 2 + middle - distance), cv2.INTER_LINEAR)
    for ring, chance, thinner in (radius, 0.93, 1), (radius - 1.8 * die.weight, 0.3, 2), (inner, 0.6, 1.5):
        if rng.random() < chance:
            line = np.clip(die.weight / thinner / 2 + 0.5 - np.abs(distance - ring), 0, 1)
            dashes = np.sin(np.arctan2(x, y) * int(ring / 2)) > -0.2 if rng.random() < 0.12 else 1
            cover = np.maximum(cover, line * dashes)
    rows = [die.row(pick(rng, [die.date(), die.legend(int(rng.integers(2, 9)))])) for _ in range(rng.integers(1, 4))]
    centred(cover, die.emblem(int(2.8 * inner)) if rng.random() < 0.4 else die.stacked(rows), 2.1 * inner)
    wide, tall = pick(rng, [(1, 1), (1, 1), (1, 1), (rng.uniform(1.2, 1.7), 0.9), (0.85, rng.uniform(1.1, 1.3))])
    return cv2.resize(np.float32(cover), None, fx=wide, fy=tall)


def postmark(rng: Generator, die: Die) -> np.ndarray:
    """A town's name inside a thin ring, and a date in the middle, perhaps on a bridge across it."""
    radius, weight = die.size * rng.uniform(4.5, 7.5), max(1, die.size * rng.uniform(0.07, 0.2))
    y, x = np.indices((2 * int(radius + weight + 3),) * 2, np.float32) - int(radius + weight + 3)
    distance, inner, cover = np.hypot(x, y), radius - die.size * rng.uniform(2.2, 2.8), np.zeros(x.shape, np.float32)
    for side, letters in (1, rng.integers(5, 13)), (-1, rng.integers(1, 9)):
        legend, middle = die.row(die.legend(int(letters))), (radius + inner) / 2
        along = (
            np.arctan2(x, -side * y) * max(middle / rng.uniform(1, 1.4), legend.shape[1] / 3.3) + legend.shape[1] / 2
        )
        across = len(legend) / 2 + side * (middle - distance)
        cover = np.maximum(cover, cv2.remap(legend, np.float32(along), np.float32(across), cv2.INTER_LINEAR))
    lines = [np.abs(distance - radius)]
    if rng.random() < 0.55:
        dashed = rng.random() < 0.35
        lines.append(np.abs(distance - inner) + 9 * dashed * (np.sin(np.arctan2(x, y) * int(inner / 1.5)) < 0))
    rows = [die.row(die.date())] if (bridged := rng.random() < 0.3) else [*map(die.row, die.date().split())]
    if bridged:
        lines.append(np.abs(np.abs(y) - 1.3 * die.size) + 9 * (distance > radius))
        cover *= np.abs(y) > 1.3 * die.size
    centred(cover, die.stacked(rows), 1.9 * (radius if bridged else 1.15 * inner))
    cover = np.maximum(cover, np.clip(weight / 2 + 0.5 - np.minimum.reduce(lines), 0, 1))
    # Oily ink on a steel die clogs the letters.
    clogged = cv2.GaussianBlur(cover, (0, 0), 0.14 * die.size) * (2 + field(rng, cover.shape, die.size))
    return np.maximum(cover, clogged.clip(0, 1) * (rng.random() < 0.4))


def boxed_stamp(rng: Generator, die: Die) -> np.ndarray:
    """An office's name and a date in a frame, often with rules to be filled in."""
    rows = [die.row(die.legend(int(rng.integers(6, 20)), rng.random() < 0.7), rng.uniform(0.7, 1.2)) for _ in range(3)]
    rows.insert(1, die.row(die.date(), 1.2))
    rows = rows[: rng.integers(1, 5)]
    if rng.random() < 0.35:
        rows.append(np.pad(np.ones((1, rows[0].shape[1]), np.float32), ((int(2.5 * die.size), 0), (0, 0))))
    cover = np.pad(die.stacked(rows), int(die.size * rng.uniform(0.4, 1.2)))
    for _ in range(pick(rng, [1, 1, 2])):
        cover = np.pad(np.pad(cover, die.weight, constant_values=1), die.weight + 1)
    return cover


def line_stamp(rng: Generator, die: Die) -> np.ndarray:
    """A date, a word, an address, or the figures of a numbering machine."""
    choices = [die.date(), str(rng.integers(1000, 999_999)), *(die.legend(int(n)) for n in rng.integers(6, 22, 3))]
    spelt = rng.permutation(choices)[: pick(rng, [1, 1, 2, 3])]
    return die.stacked([die.row(str(words), rng.uniform(1, 1.6)) for words in spelt])


def seal(rng: Generator, die: Die) -> np.ndarray:
    """A round stamp in relief, lit from one side, on a blob of wax."""
    relief = cv2.GaussianBlur(np.pad(round_stamp(rng, die), int(2 * die.size)), (0, 0), 0.15 * die.size)
    y, x = (2 * axis / length - 1 for axis, length in zip(np.indices(relief.shape), relief.shape))
    blob = (12 * (0.86 + 0.04 * field(rng, relief.shape, 3 * die.size) - np.hypot(x, y))).clip(0, 1)
    shade = np.gradient(relief + 2 * blob, axis=int(rng.integers(2))) * die.size * rng.uniform(0.1, 0.3)
    return ((blob > 0.1) * (rng.uniform(0.65, 0.9) + shade + 0.06 * texture(rng, blob.shape, die.size / 2))).clip(0, 1)


def cancellation(rng: Generator, die: Die) -> np.ndarray:
    """The wavy or straight bars beside a postmark."""
    y, x = np.indices((int(die.size * rng.uniform(6, 10)), int(die.size * rng.uniform(10, 25))), np.float32)
    pitch = die.size * rng.uniform(1, 1.8)
    wave = y + pick(rng, [0, 0.5, 0.8]) * die.size * np.sin(x / (die.size * rng.uniform(1, 2.5)))
    return np.clip(die.weight / 2 + 0.5 - np.abs(wave % pitch - pitch / 2), 0, 1)


def pressed(rng: Generator, form: np.ndarray, size: float) -> np.ndarray:
    """As it comes off the pad: spread or starved, grainy, and weaker on one side."""
    form = cv2.GaussianBlur(np.pad(np.float32(form), 4), (0, 0), size * rng.uniform(0.03, 0.08))
    y, x = np.indices(form.shape, np.float32) / max(form.shape) - 0.5
    tilt = rng.normal(0, pick(rng, [0.15, 0.3, 0.7]), 2)
    force = 1 + tilt[0] * x + tilt[1] * y + rng.uniform(0.05, 0.25) * field(rng, form.shape, 3 * size)
    grain = 1 + rng.uniform(0.05, 0.35) * texture(rng, form.shape, size * rng.uniform(0.08, 0.16))
    return np.clip((form * force * grain - rng.uniform(0.05, 0.3)) * 2.2, 0, 1) * np.clip(force * grain, 0.3, 1)


def impression(rng: Generator, size: float) -> tuple[np.ndarray, Colour, str]:
    """One stamp's ink, its colour, and its form: "round", "postmark", "seal", "boxed" or "line"."""
    form = weighted(rng, {"round": 4, "postmark": 3.5, "seal": 0.5, "boxed": 2.2, "line": 2.2})
    if form == "seal":
        return seal(rng, Die(rng, size)), pick(rng, WAXES), form
    draw = {"round": round_stamp, "postmark": postmark, "boxed": boxed_stamp, "line": line_stamp}[form]
    # A bare line is told from print by its ink alone.
    colour = pick(rng, {"line": INKS[:7], "postmark": INKS + 4 * INKS[7:]}.get(form, INKS))
    cover = pressed(rng, draw(rng, Die(rng, size)), size) * rng.uniform(0.45, 1)
    if form in ROUND and rng.random() < 0.35:  # struck on a slant, or on a full envelope
        cover *= (rng.uniform(0.8, 1.4) + 0.8 * field(rng, cover.shape, 5 * size)).clip(0.1, 1)
    return cover, colour, form
