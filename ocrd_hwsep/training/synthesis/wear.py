"""What use, age and binding leave on a page: specks, stains, dirt, holes, scratches and the edges of leaves."""

import cv2
import numpy as np
from numpy.random import Generator

from .artwork import contours, stroke, wandering
from .author import field
from .clutter import BLACK, texture
from .sheet import Sheet
from .text import pick

BROWN = (90, 65, 40)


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
        sheet.lay(_blot(rng, radius, 0.3, radius) * rng.uniform(0.5, 1), x, y, BLACK)


def stains(rng: Generator, sheet: Sheet) -> None:
    for _ in range(rng.integers(1, 9)):
        blot = _blot(rng, sheet.size * rng.lognormal(0, 0.7), 0.3, rng.uniform(1.2, 6)) * rng.uniform(0.15, 0.5)
        sheet.lay(blot, rng.uniform(0, sheet.width), rng.uniform(0, sheet.height), (150, 105, 55))


def tide_mark(rng: Generator, shape: tuple[int, ...], size: float) -> np.ndarray:
    """The wandering rim that water leaves, darkest at its edge, and the mould behind it."""
    wet = field(rng, shape, size * rng.uniform(8, 25)) + rng.uniform(0.02, 0.12) * texture(rng, shape, 0.6 * size) - 0.5
    rim = np.exp(-np.abs(wet) / rng.uniform(0.01, 0.08)) * (0.7 + 0.3 * field(rng, shape, size)).clip(0, 1)
    mould = rng.uniform(0, 0.3) + pick(rng, [0, 0.15, 0.4]) * texture(rng, shape, size * rng.uniform(0.15, 0.5))
    return (rim + (wet * 15).clip(0, 1) * mould).clip(0, 1) * np.float32(rng.uniform(0.25, 0.7))


def water(rng: Generator, sheet: Sheet) -> None:
    sheet.lay(tide_mark(rng, sheet.truth.shape, sheet.size), 0, 0, BROWN)


def holes(rng: Generator, sheet: Sheet) -> None:
    radius, count = sheet.size * rng.uniform(0.7, 1.4), pick(rng, [2, 2, 3, 4, 14])
    hole = _blot(rng, radius, 0.02, radius)
    if rng.random() < 0.4:  # against a white lid only the rim's shadow shows
        hole = np.clip(hole - np.roll(hole, (2, 3), (0, 1)), 0, 1)
    x = pick(rng, [0.3 * radius, sheet.width - 3.6 * radius])
    for y in np.linspace(0, sheet.height, count + 2)[1:-1]:
        if sheet.is_free(x, y, x + len(hole), y + len(hole)):
            sheet.lay(hole, x, y, BLACK)


def border(rng: Generator, sheet: Sheet) -> None:
    """The ragged shadow of an edge or a gutter."""
    depth, turns = int(sheet.size * rng.uniform(1, 2.5)), int(rng.integers(4))
    shape = depth, sheet.height if turns % 2 else sheet.width
    edge = rng.uniform(0.1, 0.7) + 0.15 * field(rng, (1, shape[1]), 12 * sheet.size) - np.linspace(0, 1, depth)[:, None]
    cover = np.rot90(np.clip(6 * (edge + rng.uniform(0, 0.25) * field(rng, shape, 3)), 0, 1), turns)
    sheet.lay(cover, (sheet.width - depth) * (turns == 3), (sheet.height - depth) * (turns == 2), BLACK)


def leaves(rng: Generator, sheet: Sheet) -> None:
    """The edges of the leaves below, on some sides of the page: wavy, streaky and soiled."""
    for turns in rng.permutation(4)[: rng.integers(1, 5)].tolist():
        depth = int(sheet.size * rng.uniform(1.2, 2.8))
        shape = depth, sheet.height if turns % 2 else sheet.width
        edge = rng.uniform(0.3, 0.7) + rng.uniform(0.02, 0.12) * texture(rng, (1, shape[1]), 2 * sheet.size)
        beyond = (edge - np.linspace(0, 1, depth)[:, None]) * depth / sheet.size
        streaks = texture(rng, shape, sheet.size * rng.uniform(0.1, 0.2), rng.uniform(3, 15))
        cover = (rng.uniform(0, 0.3) + 0.2 * streaks) * (6 * beyond).clip(0, 1)
        cover += rng.uniform(0.1, 0.7) * np.exp(-np.square(beyond / rng.uniform(0.06, 0.25)))
        cover = np.rot90(np.clip(cover * (1 + 0.4 * texture(rng, shape, sheet.size / 3)), 0, 1), turns)
        left, top = (sheet.width - depth) * (turns == 3), (sheet.height - depth) * (turns == 2)
        sheet.lay(cover, left, top, pick(rng, [BLACK, BROWN]))


def dirt(rng: Generator, sheet: Sheet) -> None:
    """Mottled patches in the margins: thumb marks, foxing and the grain of parchment."""
    for _ in range(rng.integers(5, 30)):
        patch = _blot(rng, sheet.size * rng.uniform(0.8, 2.2), 0.3, 1.5)
        left, top = rng.uniform(0, (sheet.width, sheet.height))
        if sheet.is_free(left, top, left + len(patch), top + len(patch)):
            mottle = texture(rng, patch.shape, sheet.size * rng.uniform(0.1, 0.3), pick(rng, [1, 1, 3]))
            sheet.lay(np.clip(patch * (0.3 + mottle) * rng.uniform(0.15, 0.4), 0, 1), left, top, BROWN)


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
            sheet.lay(cover, left, top, BLACK)


def hairs(rng: Generator, shape: tuple[int, ...], size: float) -> tuple[np.ndarray, tuple[int, int, int]]:
    """The cover and the colour of the hairs and shives in rag and wood paper."""
    canvas, curl = np.zeros(shape, np.uint8), rng.uniform(0.15, 0.5)
    for start in rng.uniform(0, shape[::-1], (int(rng.uniform(3, 20) ** 2), 2)):
        path = wandering(rng, start, rng.uniform(0, 7), size * rng.lognormal(0.5, 0.6), curl)
        stroke(canvas, path, size * rng.uniform(0.03, 0.1), rng.uniform(0.3, 1))
    return canvas * (rng.uniform(0.35, 0.9) / 255), pick(rng, [BLACK, BROWN, BROWN])


def fibres(rng: Generator, sheet: Sheet) -> None:
    cover, colour = hairs(rng, (sheet.height, sheet.width), sheet.size)
    sheet.lay(cover, 0, 0, colour)


def cracks(rng: Generator, shape: tuple[int, ...], size: float) -> np.ndarray:
    """The cover of tears, creases and the tracks of worms: jagged, forked, and of changing width."""
    canvas = np.zeros(shape, np.uint8)
    for start in rng.uniform(0, shape[::-1], (rng.integers(1, 7), 2)):
        for _ in range(rng.integers(1, 5)):
            path = wandering(rng, start, rng.uniform(0, 7), size * rng.lognormal(1.6, 0.7), rng.uniform(0.1, 0.5), 24)
            path += rng.normal(0, size * rng.uniform(0.02, 0.12), path.shape)
            for first in range(0, len(path) - 1, 3):
                stroke(canvas, path[first : first + 4], size * rng.lognormal(-2.3, 0.5), rng.uniform(0.4, 1))
            start = pick(rng, list(path))
    return canvas * (rng.uniform(0.35, 0.95) / 255)


def tears(rng: Generator, sheet: Sheet) -> None:
    sheet.lay(cracks(rng, sheet.truth.shape, sheet.size), 0, 0, pick(rng, [BLACK, BROWN]))


def crumbs(rng: Generator, sheet: Sheet) -> None:
    """Ink that the facing page has set off, or the dust of a copier."""
    shape = tuple(int(side * rng.uniform(0.2, 0.7)) for side in sheet.truth.shape)
    grains = field(rng, shape, sheet.size * rng.uniform(0.07, 0.3)) + 0.5 * field(rng, shape, 4 * sheet.size)
    cover = (grains - rng.uniform(0.9, 2.4)).clip(0, 1) * rng.uniform(0.3, 0.9)
    left, top = rng.uniform(0, 0.6, 2) * (sheet.width, sheet.height)
    sheet.lay(cover, left, top, pick(rng, [BLACK, BROWN]))


def security_pattern(rng: Generator, sheet: Sheet) -> None:
    """The fine, pale waves behind the text of a cheque or a certificate."""
    y, x = np.indices(sheet.truth.shape, np.float32) / np.float32(sheet.size * rng.uniform(0.5, 1.6))
    wave = np.float32(rng.uniform(0.5, 2.5)) * np.sin(x * np.float32(rng.uniform(0.3, 1.3)))
    cover = np.maximum(contours(y + wave, 1), contours(y - wave, 1)) * rng.uniform(0.15, 0.5)
    sheet.lay(cover, 0, 0, pick(rng, [BLACK, (40, 90, 150), (40, 120, 70), (170, 60, 60)]))


def show_through(rng: Generator, sheet: Sheet, other_side: Sheet) -> None:
    """Mirrored and blurred, and stronger where the ink has soaked in."""
    ink = 1 - cv2.cvtColor(other_side.light, cv2.COLOR_RGB2GRAY)[:, ::-1] / np.float32(255)
    ink = cv2.GaussianBlur(ink, (0, 0), sheet.size * rng.uniform(0.05, 0.15))
    soaked = 1 + rng.uniform(0, 0.4) * field(rng, ink.shape, sheet.size * rng.uniform(0.2, 2))
    cover = (ink * soaked * rng.uniform(0.08, 0.33)).clip(0, 1)
    left, top = rng.normal(0, 2 * sheet.size, 2)
    sheet.lay(cover, left, top, pick(rng, [BLACK, BROWN]))


def soil(rng: Generator, sheet: Sheet, old: bool = False) -> None:
    """What use and age leave on any page."""
    for harm, chance in (
        (specks, 0.45),
        (stains, 0.75 if old else 0.2),
        (water, 0.15 if old else 0.04),
        (holes, 0.15),
        (border, 0.2),
        (leaves, 0.3),
        (dirt, 0.3),
        (scratches, 0.35),
        (fibres, 0.2),
        (tears, 0.2),
        (crumbs, 0.1),
        (security_pattern, 0.03),
    ):
        if rng.random() < chance:
            harm(rng, sheet)
