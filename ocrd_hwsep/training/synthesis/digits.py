"""Digits as people write them, in forms that no font has: our own, and those of MNIST (LeCun, Cortes and Burges)."""

from functools import cache

import cv2
import numpy as np
from numpy.random import Generator

from .fonts import MNIST
from .strokes import Glyph, resample, rounded, thin, trace
from .text import pick

HEIGHT, WIDTH = 1.45, 0.9  # in x-heights

# A form is strokes parted by "|". A point is two digits: x to the right and y downwards, from 0 to 9.
# A stroke curves through its points, and turns sharply at one that stands twice.
FORMS = {
    "0": ["50 11 06 39 88 93 60 31", "60 21 07 49 96 81 40", "40 03 18 59 95 70 20"],
    "1": ["50 49", "14 60 60 59", "22 50 50 59|19 99", "06 43 70 70 69"],
    "2": ["12 40 81 74 09 09 99", "12 40 81 75 29 08 26 59 98", "11 60 82 36 19 58 98"],
    "3": ["11 50 82 34 34 85 88 39 08", "10 80 80 34 34 84 98 49 08", "21 70 72 44 85 78 19"],
    "4": ["20 05 05 95|70 69", "60 06 06 96|60 69", "30 06 16 96|63 59", "10 04 45 83 80 80 79"],
    "5": ["20 14 14 63 96 69 08|20 90", "90 20 20 14 64 87 49 08", "30 23 75 78 29 08|31 90"],
    "6": ["70 22 07 39 88 85 45 17", "60 14 18 69 96 55 38", "81 50 13 08 59 97 64 15"],
    "7": ["00 90 90 39", "00 80 80 49|25 95", "12 10 10 80 80 65 59", "01 41 80 80 39|24 84"],
    "8": ["81 40 11 34 86 79 29 17 54 81", "50 11 24 64 81 50|44 06 29 78 86 44", "70 20 13 76 69 19 26 90"],
    "9": ["81 40 02 24 73 81 81 69", "81 40 02 25 83 81 81 87 59 18", "70 21 04 44 80 80 75 39"],
}


def _curve(points: list[str]) -> np.ndarray:
    grid = np.array([[int(point[0]), int(point[1])] for point in points]) / 9
    corners = (grid - (0, 1)) * (WIDTH, HEIGHT) + (0.15, 0)
    runs = np.split(corners, np.flatnonzero((np.diff(grid, axis=0) == 0).all(axis=1)) + 1)
    return resample(np.concatenate([rounded(resample(run), 7) for run in runs]))


@cache
def _samples() -> dict[str, list[np.ndarray]]:
    assert MNIST
    table = np.loadtxt(MNIST, np.uint8, delimiter=",")
    return {digit: [*table[table[:, -1] == int(digit), :-1].reshape(-1, 28, 28)] for digit in FORMS}


def _traced(sample: np.ndarray) -> Glyph:
    paths = trace(thin(cv2.resize(sample, None, fx=2, fy=2) > 110), 5)
    points = np.concatenate(paths)
    (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
    scale = HEIGHT / max(bottom - top, 24)
    strokes = [resample((rounded(path, 3) - (left, bottom)) * scale + (0.15, 0)) for path in paths]
    return Glyph(strokes, (right - left) * scale + 0.3)


def digit_form(rng: Generator, digit: str, sampled: bool) -> Glyph | None:
    """None for any other sign. A `sampled` form is MNIST's, if that is installed."""
    if digit not in FORMS:
        return None
    if sampled and MNIST:
        return _traced(pick(rng, _samples()[digit]))
    return Glyph([_curve(part.split()) for part in pick(rng, FORMS[digit]).split("|")], WIDTH + 0.3)
