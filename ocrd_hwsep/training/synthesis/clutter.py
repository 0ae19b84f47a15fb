"""Ink that is not writing: rules, specks, borders, holes, barcodes, pictures, ornaments and stains."""

import cv2
import numpy as np
from numpy.random import Generator

from ...layout import CLASSES, NOISE, Label, Region
from .author import Colour, field
from .sheet import Sheet, rectangle
from .text import pick

BLACK = (25, 25, 25)


class Ruler:
    """Draws rules in one style: solid, dotted, dashed or worn."""

    def __init__(self, rng: Generator, sheet: Sheet, style: str, colour: Colour = BLACK) -> None:
        self.rng, self.sheet, self.style, self.colour = rng, sheet, style, colour
        self.weight = max(1.0, sheet.size * (rng.uniform(0.12, 0.22) if style == "dotted" else rng.uniform(0.05, 0.14)))
        self.period = sheet.size * (rng.uniform(0.35, 0.9) if style == "dotted" else rng.uniform(0.6, 1.3))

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
            self.sheet.stamp(strip, left, y - len(strip) // 2, self.colour)

    def down(self, x: float, top: float, bottom: float) -> None:
        strip = self._strip(bottom - top)
        self.sheet.stamp(strip.T, x - len(strip) // 2, top, self.colour)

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
    tone = cv2.GaussianBlur(tone, (0, 0), size * rng.uniform(0.03, 0.1)) * haze
    return np.clip(tone + 0.1 + rng.uniform(0, 0.1) * field(rng, tone.shape, 0.2 * size), 0, 1)


def ornament(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A printer's flower, mirrored, and perhaps repeated to a band."""
    half = int(min(height / 2, width / 2, size * rng.uniform(0.6, 1.8)))
    fade = np.hypot(*np.indices((half, half))) / half
    quarter = np.clip(3 * (field(rng, (half, half), size * rng.uniform(0.2, 0.4)) + 0.5 - 1.5 * fade**4), 0, 1)
    flower = np.pad(quarter, ((half, 0), (half, 0)), "symmetric")
    return np.tile(flower, (1, pick(rng, [1, 3, 99])))[:, : width // (2 * half) * 2 * half]


def figure(rng: Generator, sheet: Sheet, left: float, top: float, width: float, height: float, enclose: bool) -> float:
    """A barcode, picture or ornament within the box, in a region of its own if `enclose`. Returns its height."""
    cover = pick(rng, [barcode, picture, picture, photograph, photograph, photograph, ornament, ornament])(
        rng, int(width), int(height), sheet.size
    )
    left += (width - cover.shape[1]) / 2
    sheet.stamp(cover, left, top, BLACK)
    if enclose:
        polygon = rectangle(left, top, left + cover.shape[1], min(sheet.height - 1, top + len(cover)))
        sheet.pictures.append(Region(polygon, label=Label(CLASSES[NOISE])))
    return len(cover)


def _blot(rng: Generator, radius: float, ragged: float, sharpness: float) -> np.ndarray:
    reach = int(radius * 1.6) + 2
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1] / radius
    distance = np.hypot(x, y) * (1 + ragged * field(rng, x.shape, radius * 0.8).clip(-1.2, 3))
    return np.clip((1 - distance) * sharpness + 0.5, 0, 1)


def specks(rng: Generator, sheet: Sheet) -> None:
    centres = rng.uniform(0, (sheet.width, sheet.height), (4, 2))
    for _ in range(int(rng.uniform(3, 13) ** 2)):
        x, y = pick(rng, list(centres)) + rng.normal(0, sheet.size * pick(rng, [1.5, 6, 25]), 2)
        radius = max(0.7, sheet.size * min(0.45, rng.lognormal(-2.4, 0.6)))
        sheet.stamp(_blot(rng, radius, 0.3, radius) * rng.uniform(0.5, 1), x, y, BLACK)


def stains(rng: Generator, sheet: Sheet) -> None:
    for _ in range(rng.integers(1, 9)):
        blot = _blot(rng, sheet.size * rng.lognormal(0, 0.7), 0.3, rng.uniform(1.2, 6)) * rng.uniform(0.15, 0.5)
        sheet.stamp(blot, rng.uniform(0, sheet.width), rng.uniform(0, sheet.height), (150, 105, 55))


def holes(rng: Generator, sheet: Sheet) -> None:
    radius, count = sheet.size * rng.uniform(0.7, 1.4), pick(rng, [2, 2, 3, 4, 14])
    hole = _blot(rng, radius, 0.02, radius)
    if rng.random() < 0.4:  # against a white lid only the rim's shadow shows
        hole = np.clip(hole - np.roll(hole, (2, 3), (0, 1)), 0, 1)
    x = pick(rng, [0.3 * radius, sheet.width - 3.6 * radius])
    for y in np.linspace(0, sheet.height, count + 2)[1:-1]:
        if sheet.is_free(x, y, x + len(hole), y + len(hole)):
            sheet.stamp(hole, x, y, BLACK)


def border(rng: Generator, sheet: Sheet) -> None:
    """The ragged shadow of an edge or a gutter."""
    depth, turns = int(sheet.size * rng.uniform(1, 2.5)), int(rng.integers(4))
    shape = depth, sheet.height if turns % 2 else sheet.width
    edge = rng.uniform(0.1, 0.7) + 0.15 * field(rng, (1, shape[1]), 12 * sheet.size) - np.linspace(0, 1, depth)[:, None]
    cover = np.rot90(np.clip(6 * (edge + rng.uniform(0, 0.25) * field(rng, shape, 3)), 0, 1), turns)
    sheet.stamp(cover, (sheet.width - depth) * (turns == 3), (sheet.height - depth) * (turns == 2), BLACK)


def scratches(rng: Generator, sheet: Sheet) -> None:
    """Remnants of rules, folds, staples and hairs."""
    for _ in range(rng.integers(2, 9)):
        length = int(sheet.size * rng.uniform(1.5, 9))
        x = np.linspace(0, length, 12)
        y = length / 2 + (x - length / 2) * rng.normal(0, pick(rng, [0.01, 0.4])) + rng.normal(0, 0.3, 12).cumsum()
        path = (np.stack([x, y], axis=1) * 16).astype(np.int32)
        cover = cv2.polylines(np.zeros((length, length), np.uint8), [path], False, 255, pick(rng, [1, 2]), 16, 4)
        cover = np.rot90(cover / 255 * np.clip(0.7 + 0.5 * field(rng, cover.shape, 4), 0, 1), int(rng.integers(2)))
        left, top = rng.uniform(0, (sheet.width, sheet.height))
        if sheet.is_free(left, top, left + length, top + length):
            sheet.stamp(cover, left, top, BLACK)


def soil(rng: Generator, sheet: Sheet, old: bool = False) -> None:
    """What use and age leave on any page."""
    for harm, chance in (
        (specks, 0.45),
        (stains, 0.75 if old else 0.2),
        (holes, 0.15),
        (border, 0.25),
        (scratches, 0.35),
    ):
        if rng.random() < chance:
            harm(rng, sheet)
