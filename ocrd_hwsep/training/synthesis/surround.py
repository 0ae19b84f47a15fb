"""What a scan shows round the leaf: the leaves below, the binding, cloth or a table, and a colour chart."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ..pages import BLANK, LabelledPage
from .artwork import contours
from .author import field
from .clutter import texture
from .scanner import warped
from .text import pick

GROUNDS = (
    (20, 20, 22),
    (45, 42, 40),
    (70, 70, 75),
    (110, 75, 45),
    (150, 150, 150),
    (35, 50, 80),
    (100, 40, 35),
    (225,) * 3,
)


def material(rng: Generator, shape: tuple[int, ...], size: float) -> np.ndarray:
    """The relief of weave, wood, marbled paper, leather or felt, with a deviation near 1."""
    y, x = np.indices(shape, np.float32) * np.float32(2 * np.pi / (size * rng.uniform(0.25, 1.2)))
    fine, kind = field(rng, shape, rng.uniform(1, 3)), rng.integers(5)
    if kind == 0:
        return 1.5 * np.sin(x + 0.4 * field(rng, shape, 2 * size)) * np.sin(y) + rng.uniform(0.2, 1) * fine
    if kind == 1:
        return texture(rng, shape, size * rng.uniform(0.1, 0.3), rng.uniform(5, 30))
    if kind == 2:
        return 0.5 * fine - 3 * contours(field(rng, shape, size * rng.uniform(0.8, 5)) * rng.uniform(0.5, 2), size / 9)
    return texture(rng, shape, size * rng.uniform(0.08, 0.5)) if kind == 3 else 0.6 * fine


def chart(rng: Generator, image: np.ndarray, top: int, tall: int, size: float) -> None:
    """Patches of colour over a scale."""
    left, step = int(rng.uniform(0, 0.4) * image.shape[1]), max(3, int(size * rng.uniform(0.3, 0.7)))
    strip = image[top : top + tall, left : left + int(rng.uniform(0.3, 0.6) * image.shape[1])]
    strip[:] = 235
    strip[tall // 2 :] = rng.integers(0, 256, (strip.shape[1], 3)).repeat(tall, axis=0)[: strip.shape[1]]
    strip[: tall // 5, ::step] = strip[: tall // 3, :: 5 * step] = 20


def surrounded(rng: Generator, page: LabelledPage, size: float) -> LabelledPage:
    """A drawn page, still white, as a leaf of a book that lies on something."""
    (height, width), margins = page.truth.shape, size * rng.uniform(1, pick(rng, [4, 8, 14]), 4)
    left, top, right, bottom = margins.astype(int).tolist()
    shape = height + top + bottom, width + left + right
    moved = warped(page, np.array([(1.0, 0, left), (0, 1, top)]), shape[::-1])
    relief = rng.uniform(3, 22) * material(rng, shape, size) + rng.uniform(0, 8) * field(rng, shape, 4 * size)
    image = cv2.merge([cv2.convertScaleAbs(np.maximum(relief + tone, 0)) for tone in pick(rng, GROUNDS)])
    if bottom > 3 * size and rng.random() < 0.4:
        chart(rng, image, shape[0] - int(2.5 * size), int(2.2 * size), size)
    leaf = np.array([(left, top), (left + width, top), (left + width, top + height), (left, top + height)], float)
    outline = np.concatenate([np.linspace(a, b, 30) for a, b in zip(leaf, np.roll(leaf, -1, axis=0))])
    fan = size * rng.uniform((-0.35, -0.1), (0.35, 0.15))
    for below in range(rng.integers(0, 14), -1, -1):
        edge = np.rint(8 * (outline + below * fan + rng.normal(0, 0.05 * size, outline.shape))).astype(np.int32)
        cv2.fillPoly(image, [edge], np.subtract(255, np.array([4, 5, 7]) * below).tolist(), cv2.LINE_AA, 3)
        cv2.polylines(image, [edge], True, (np.array([1, 0.9, 0.8]) * rng.uniform(70, 210)).tolist(), 1, cv2.LINE_AA, 3)
    image[top : top + height, left : left + width] = page.image
    return replace(moved, image=image, truth=np.where(moved.truth, moved.truth, np.uint8(BLANK)))
