"""How ink is spread over a word, as Grzejszczak et al. measure it: Hu's moments and horizontal profiles."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...features.family import Family
from ...lines.words import Cutout
from ..shared.structural import component_boxes

NAMES = (
    *("component_density_mean", "component_density_variance"),
    *(f"hu_{n}" for n in range(1, 8)),
    *("vertical_distribution", "ascender_ratio", "descender_ratio", "profile_area_ratio", "profile_derivative"),
)
HU_DEGREES = np.array([1, 2, 2, 2, 4, 3, 4])  # in the normalised moments; that root brings all seven to one scale


def _upper_lower_profile(mask: np.ndarray) -> tuple[float, float, float]:
    """Kavallieratou's ratios, from the rows in which the columns' highest and lowest ink lies.

    The body runs from the commonest highest row to the commonest lowest one.
    """
    height, inked = len(mask), mask[:, mask.any(axis=0)]
    upper = np.bincount(inked.argmax(axis=0), minlength=height)
    lower = np.bincount(inked[::-1].argmax(axis=0), minlength=height)[::-1]
    top, bottom = sorted((int(upper.argmax()), int(lower.argmax())))
    body, profile = bottom - top + 1, upper + lower
    return top / body, (height - 1 - bottom) / body, profile.mean() / max(profile.max(), 1)


def _outline(word: Cutout) -> list[float]:
    _, _, width, height, ink = component_boxes(word)
    density = ink / (width * height)
    hu = cv2.HuMoments(cv2.moments(word.mask.astype(np.uint8), True)).ravel()
    rows = word.mask.mean(axis=1)
    half = (len(rows) + 1) // 2
    return [
        density.mean(),
        density.var(),
        *np.sign(hu) * np.abs(hu) ** (1 / HU_DEGREES),
        abs(rows[:half].mean() - rows[-half:].mean()),
        *_upper_lower_profile(word.mask),
        np.abs(np.diff(rows)).max(initial=0),
    ]


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return np.array([_outline(word) for word in words])


OUTLINE = Family(NAMES, compute)
