"""Ink that is not writing: rules, barcodes, pictures and ornaments."""

import cv2
import numpy as np
from numpy.random import Generator

from .author import Colour, field
from .sheet import Sheet
from .text import pick

BLACK = (25, 25, 25)


class Ruler:
    """Draws rules in one style: solid, dotted, dashed or worn."""

    def __init__(self, rng: Generator, sheet: Sheet, style: str, colour: Colour = BLACK) -> None:
        self.rng, self.sheet, self.style, self.colour = rng, sheet, style, colour
        self.weight = max(1.0, sheet.size * (rng.uniform(0.12, 0.3) if style == "dotted" else rng.uniform(0.05, 0.19)))
        self.period = sheet.size * (rng.uniform(0.4, 1.4) if style == "dotted" else rng.uniform(0.6, 1.3))

    def _strip(self, length: float) -> np.ndarray:
        along = np.arange(max(2, int(length)), dtype=np.float32)[None]
        across = np.abs(np.arange(-int(self.weight) - 2, int(self.weight) + 3, dtype=np.float32))[:, None]
        if self.style == "dotted":
            across = np.hypot(across, along % self.period - self.period / 2)
        cover = np.clip(self.weight / 2 + 0.5 - across, 0, 1) * np.ones_like(along)
        if self.style == "dashed":
            cover *= along % self.period < 0.65 * self.period
        if self.style == "worn":
            cover *= np.clip(0.6 + 0.6 * field(self.rng, along.shape, self.sheet.size), 0, 1)
        return cover

    def across(self, left: float, right: float, y: float) -> None:
        if right > left:
            strip = self._strip(right - left)
            self.sheet.lay(strip, left, y - len(strip) // 2, self.colour)

    def down(self, x: float, top: float, bottom: float) -> None:
        strip = self._strip(bottom - top)
        self.sheet.lay(strip.T, x - len(strip) // 2, top, self.colour)

    def box(self, left: float, top: float, right: float, bottom: float) -> None:
        for x, y in (left, top), (right, bottom):
            self.across(left, right, y)
            self.down(x, top, bottom)


def barcode(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    module = max(2, round(size * rng.uniform(0.1, 0.2)))
    if rng.random() < 0.25:
        side = min(width, height)
        return np.kron(rng.random((side // module // 2 + 1,) * 2) < 0.5, np.ones((2 * module,) * 2))[:side, :side]
    bars = np.repeat(np.arange(width) % 2, rng.integers(1, 4, width) * module)[: int(min(width, 16 * size))]
    return np.tile(bars, (int(min(height, size * rng.uniform(1.5, 4))), 1))


def picture(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A halftone, a dithered photograph or an engraving's hatching."""
    shape = height, width
    tone = 0.45 + 0.25 * field(rng, shape, 4 * size) + 0.12 * field(rng, shape, size)
    y, x = np.indices(shape, np.float32) * (4.4 / max(3, size * rng.uniform(0.2, 0.5)))
    style = rng.integers(3)
    if style == 0:
        screen = 0.5 + 0.25 * (np.sin(x + y) + np.sin(x - y))
    elif style == 1:
        screen = 0.5 + 0.3 * field(rng, shape, 1.5)
    else:
        screen = 0.55 + 0.45 * np.sin(x + y + 5 * field(rng, shape, 3 * size))
    return np.clip((tone - screen) * 5 + 0.5, 0, 1)


def texture(rng: Generator, shape: tuple[int, ...], grain: float, drawn_out: float = 1) -> np.ndarray:
    """Noise with detail at several sizes from `grain` up, as in foliage or masonry; streaky if `drawn_out` along x."""
    narrow = shape[0], int(shape[1] / drawn_out) + 1
    noise = sum(field(rng, narrow, grain * 2.2**octave) for octave in range(3))
    return cv2.resize(np.asarray(noise) / 1.5, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def photograph(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A scene in continuous tone. Overlapping shapes of every size have the statistics of one."""
    tone = np.full((height, width), 0.3, np.float32)
    finest = size * rng.uniform(0.1, 0.3)
    reach = finest / rng.uniform(0.001, 1, int(0.07 * width * height / finest**2) + 1) ** 0.5
    stretch, built = np.exp(rng.normal(0, 0.5, (len(reach), 2))), rng.random()
    for half, (x, y, grey, kind, turn) in zip(reach[:, None] * stretch, rng.random((len(reach), 5))):
        box = (x * width, y * height), tuple(2 * half), 0 if kind < built else 180 * turn
        cv2.fillConvexPoly(tone, cv2.boxPoints(box).astype(np.int32), grey)
    haze = np.clip(0.65 + 0.3 * field(rng, tone.shape, 6 * size), 0, 1)
    surface = 0.3 + 0.25 * texture(rng, tone.shape, finest, pick(rng, [1, 1.5, 4]))
    share = np.clip(rng.uniform(-0.7, 1) + 0.5 * field(rng, tone.shape, 5 * size), 0, 1)
    tone = cv2.GaussianBlur(tone + share * (surface - tone), (0, 0), size * rng.uniform(0.03, 0.1)) * haze
    return np.clip(tone + rng.uniform(0, 0.15) + rng.uniform(0, 0.1) * field(rng, tone.shape, 0.2 * size), 0, 1)


def ornament(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A printer's flower, mirrored, and perhaps repeated to a band."""
    half = int(min(height / 2, width / 2, size * rng.uniform(0.6, 1.8)))
    fade = np.hypot(*np.indices((half, half))) / half
    quarter = np.clip(3 * (field(rng, (half, half), size * rng.uniform(0.2, 0.4)) + 0.5 - 1.5 * fade**4), 0, 1)
    flower = np.pad(quarter, ((half, 0), (half, 0)), "symmetric")
    return np.tile(flower, (1, pick(rng, [1, 3, 99])))[:, : width // (2 * half) * 2 * half]
