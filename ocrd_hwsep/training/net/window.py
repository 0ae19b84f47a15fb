"""A crop in the making, and the maps that bring things onto it."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...lines.track import Track
from ...net.layers import CELL
from ...net.outputs import TURNS
from ..synthesis.text import pick

SIDE = 256
CELLS = SIDE // CELL


class Window(NamedTuple):
    image: np.ndarray
    target: np.ndarray  # by cell, with the channels of a plate's
    tracks: list[Track]


def placed(track: Track, move: np.ndarray) -> Track:
    zoom = float(np.hypot(*move[:, :2] @ track.down))
    return Track(track.middle @ move[:, :2].T + move[:, 2], zoom * track.above, zoom * track.below)


def angle(rng: Generator, level: float, slanted: float, turned: float) -> float:
    """Degrees against the clock: mostly within about `level`, and with these chances slanted or turned."""
    degrees = rng.uniform(-48, 48) if rng.random() < slanted else rng.normal(0, level)
    return degrees + pick(rng, [90, 180, 270]) * (rng.random() < turned)


def turns(degrees: float) -> np.uint8:
    return np.uint8(1 + round(degrees / 90) % TURNS)


def about(
    centre: np.ndarray, to: Sequence[float] | np.ndarray, degrees: float, scale: float, rng: Generator
) -> np.ndarray:
    """An affine map that also stretches and shears a little."""
    linear = cv2.getRotationMatrix2D((0, 0), degrees, scale)[:, :2] @ [
        [rng.lognormal(0, 0.07), rng.normal(0, 0.04)],
        [0, 1],
    ]
    return np.c_[linear, to - linear @ centre]
