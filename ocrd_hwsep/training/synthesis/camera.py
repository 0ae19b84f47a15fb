"""What a camera does to a page and a scanner does not: it is bent, partly in shadow, and not quite sharp."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ...layout import moved
from ..pages import LabelledPage
from .author import field


def bending(rng: Generator, shape: tuple[int, ...], size: float) -> np.ndarray:
    """For each pixel, how far away in x and y it comes from. Lines of letters of this `size` curve and shear."""
    wave = size * rng.uniform(10, 30)
    strength = wave * rng.uniform(0.02, 0.07) * np.array([0.5, 1])
    return cv2.merge([field(rng, shape, wave) * np.float32(each) for each in strength])


def bent(image: np.ndarray, shift: np.ndarray, method: int = cv2.INTER_LINEAR) -> np.ndarray:
    rows, columns = np.indices(image.shape[:2], np.float32)
    return cv2.remap(image, columns + shift[..., 0], rows + shift[..., 1], method, borderMode=cv2.BORDER_REPLICATE)


def bent_points(points: np.ndarray, shift: np.ndarray) -> np.ndarray:
    to, last = points, np.array(shift.shape[1::-1]) - 1
    for _ in range(3):  # the shift is known where a point arrives, not where it starts
        x, y = np.rint(to).astype(int).clip(0, last).T
        to = points - shift[y, x]
    return to


def exposed(rng: Generator, image: np.ndarray, size: float) -> np.ndarray:
    """Shaken or out of focus, more so on one side, and under a shadow."""
    reach = max(1.0, size * rng.uniform(0.04, 0.13))
    kernel = np.zeros((2 * int(reach) + 3,) * 2, np.float32)
    axes = 2 * reach, 2 * reach * rng.choice([0.1, 1])
    cv2.ellipse(kernel, ((len(kernel) // 2,) * 2, axes, rng.uniform(0, 180)), 1, -1)
    blurred = cv2.filter2D(cv2.GaussianBlur(image, (3, 3), 0.6), -1, kernel / kernel.sum())
    share, dusk = ((0.6 + 0.5 * field(rng, image.shape, 25 * size)).clip(0, 1) for _ in range(2))
    light = 1 - np.float32(rng.uniform(0, 0.45)) * dusk
    mixed = cv2.blendLinear(blurred, image, share, 1 - share)
    return np.asarray(mixed * (light if image.ndim == 2 else light[..., None]), image.dtype)


def photographed(rng: Generator, page: LabelledPage, size: float) -> LabelledPage:
    shift = bending(rng, page.truth.shape, 2 * size)
    last = np.array(page.truth.shape[::-1]) - 1

    def move(points: np.ndarray) -> np.ndarray:
        return bent_points(points, shift).clip(0, last)

    # A long side must bend with its line.
    def follow(points: np.ndarray) -> np.ndarray:
        between = np.linspace(points[:-1], points[1:], 1 + 24 // len(points), False, axis=1)
        return move(np.vstack([between.reshape(-1, 2), points[-1:]]))

    return replace(
        page,
        image=exposed(rng, bent(page.image, shift, cv2.INTER_CUBIC), size),
        truth=bent(page.truth, shift, cv2.INTER_NEAREST),
        regions=[moved(each, follow) for each in page.regions],
        marks=[moved(each, move) for each in page.marks],
    )
