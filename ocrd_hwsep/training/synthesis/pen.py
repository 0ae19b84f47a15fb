"""A pen: paths to ink."""

import cv2
import numpy as np
from numpy.random import Generator

from . import strokes
from .author import field, resized
from .fonts import Imprint
from .text import pick, weighted

FINE = 3  # strokes are inked at this multiple of the page's resolution
BLACKS = [(15, 15, 18), (30, 28, 30), (45, 42, 45), (60, 45, 35)]
COLOURS = [(25, 40, 130), (40, 60, 165), (30, 35, 85), (95, 60, 35), (170, 40, 45), (80, 45, 125)]
CORES = {"pencil": [(85, 85, 90), (120, 120, 125), (150, 148, 150)], "crayon": [(205, 70, 65), (70, 110, 190)]}
USE = {"ballpoint": 4, "gel": 3, "pencil": 1.6, "crayon": 0.4, "felt": 1, "pointed": 1.5, "broad": 1.8}


class Pen:
    """Turns paths into ink. Pressure varies along each stroke, and sets its width and darkness."""

    def __init__(self, rng: Generator, size: float, name: str | None = None) -> None:
        self.rng, self.size = rng, size
        name = name or weighted(rng, USE)
        thinnest, thickest, self.swell, self.fading, self.grain = {
            "ballpoint": (0.07, 0.15, 0.13, 0.14, 0.06),
            "gel": (0.1, 0.19, 0.13, 0.05, 0.03),
            "pencil": (0.09, 0.16, 0.15, 0.15, 0.22),
            "crayon": (0.14, 0.26, 0.15, 0.15, 0.3),
            "felt": (0.18, 0.27, 0.1, 0.04, 0.02),
            "pointed": (0.07, 0.15, 0.45, 0.1, 0.04),
            "broad": (0.18, 0.32, 0.12, 0.08, 0.04),
            "quill": (0.22, 0.34, 0.1, 0.09, 0.06),
        }[name]
        self.colour = pick(rng, CORES.get(name) or (BLACKS if rng.random() < 0.55 else COLOURS))
        self.downstroke = 1.0 if name == "pointed" else 0.45
        width = max(1.3, rng.uniform(thinnest, thickest) * size) * FINE
        flat, angle = (
            rng.uniform(0.15, 0.45) if name in ("broad", "quill") else rng.uniform(0.8, 1),
            rng.uniform(-1.1, -0.4),
        )
        self.nibs = [self._nib(width * (1 + self.swell) ** level, flat, angle) for level in (-2, -0.7, 0.5, 1.6)]

    @staticmethod
    def _nib(width: float, flat: float, angle: float) -> np.ndarray:
        y, x = np.mgrid[-int(width / 2) : int(width / 2) + 1, -int(width / 2) : int(width / 2) + 1]
        along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
        return (np.hypot(along / max(1, width / 2), across / max(1, flat * width / 2)) <= 1).astype(np.uint8)

    def pressure(self, points: np.ndarray, stroke: np.ndarray) -> np.ndarray:
        """About 0, give or take 1: higher on downstrokes, and falling as the pen lifts."""
        index, rng = np.arange(len(points)), self.rng
        heading = np.gradient(points, axis=0)
        upright = np.abs(heading[:, 1]) / (np.hypot(*heading.T) + 1e-9)
        to_end = np.searchsorted(stroke, stroke, side="right") - 1 - index
        drift = np.interp(index / 7, np.arange(len(points) // 7 + 2), rng.normal(0, 0.6, len(points) // 7 + 2))
        lift = rng.uniform(0, 2.2, stroke[-1] + 1)[stroke] * np.exp(-to_end / 2) * (np.bincount(stroke)[stroke] > 4)
        return drift + rng.normal(0.15, 0.25) + 2 * self.downstroke * (upright - 0.6) - lift

    def ink(self, points: np.ndarray, stroke: np.ndarray) -> Imprint:
        """`points` are in x-heights; `stroke` numbers the path of each, rising."""
        rows = np.column_stack([points * self.size * FINE, self.pressure(points, stroke)])
        joined = np.flatnonzero(np.diff(stroke) == 0)
        between = np.linspace(0, 1, int(strokes.STEP * self.size * FINE * 1.6) + 2)[:, None, None]
        dabs = (rows[joined] * (1 - between) + rows[joined + 1] * between).reshape(-1, 3)
        margin = len(self.nibs[-1]) // 2 + 2 * FINE
        origin = np.floor((dabs[:, :2].min(axis=0) - margin) / FINE).astype(int) * FINE
        x, y = (dabs[:, :2] - origin).round().astype(int).T
        darkness = (255 * np.clip(0.92 + self.fading * dabs[:, 2], 0.35, 1)).astype(np.uint8)
        level = np.digitize(dabs[:, 2], (-1.1, -0.2, 0.6))
        canvas = np.zeros((y.max() + margin, x.max() + margin), np.uint8)
        for index, nib in enumerate(self.nibs):
            path, chosen = np.zeros_like(canvas), level == index
            path[y[chosen], x[chosen]] = darkness[chosen]
            np.maximum(canvas, cv2.dilate(path, nib), out=canvas)
        mark = resized(Imprint(canvas, -origin[1], -origin[0], points[:, 0].max() * self.size * FINE), 1 / FINE)
        grain = 1 - self.grain * (0.5 + field(self.rng, mark.cover.shape, self.size / 12))
        mark.cover = mark.cover * grain.clip(0.2, 1) / 255
        return mark
