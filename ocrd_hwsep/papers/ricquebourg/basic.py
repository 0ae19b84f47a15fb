"""The 11 basic features of Ricquebourg et al.: size, surface, centre and moments of inertia."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...features.family import Family
from ...lines.words import Cutout

NAMES = (
    *("width", "height", "width_height_ratio", "surface", "pixel_average"),
    *("centre_x", "centre_y", "inertia_xx", "inertia_yy", "inertia_xy", "orientation"),
)


def compute(words: Sequence[Cutout]) -> np.ndarray:
    """Lengths are in text heights, the centre is a share of the box, and the orientation is in radians."""
    moments = [cv2.moments(word.mask.astype(np.uint8), True) for word in words]
    ink, sum_x, sum_y, xx, yy, xy = np.array(
        [[each[key] for key in ("m00", "m10", "m01", "mu20", "mu02", "mu11")] for each in moments]
    ).T
    height, width = np.array([word.mask.shape for word in words], float).T
    unit = np.array([word.text_height for word in words])
    mass = np.maximum(ink, 1)
    size = width / unit, height / unit, width / height, ink / unit**2, ink / (width * height)
    centre = (sum_x / mass + 0.5) / width, (sum_y / mass + 0.5) / height
    inertia = np.array([xx, yy, xy]) / (mass * unit**2)
    return np.column_stack([*size, *centre, *inertia, 0.5 * np.arctan2(2 * xy, xx - yy)])


BASIC = Family(NAMES, compute)
