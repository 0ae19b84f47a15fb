"""Photographs, engravings and ornaments on a bare image: masses of ink that would swallow the text beside them."""

from dataclasses import replace

import cv2
import numpy as np

from ..raster import components, kernel, morph
from .scan import Scan

LUMP = 3.5  # text heights that a component of a picture exceeds, in width and in height
PICTURE = 7  # and that the picture does; an initial is smaller


def find_pictures(labels: np.ndarray, stats: np.ndarray, height: float) -> np.ndarray:
    """Which components are large and dense, unlike writing whose lines touch, or lie among such."""
    x, y, width, tall, area = stats.T
    lump = (np.minimum(width, tall) > LUMP * height) & (area > 0.2 * width * tall)
    lump[0] = False
    if area[lump].sum() < 0.1 * (PICTURE * height) ** 2:
        return np.zeros(len(stats), bool)
    step = max(1, round(height / 6))
    unit, cells = height / step, labels[::step, ::step]
    lumps = lump[cells]
    zones, extent = components(morph(lumps | crowded(cells > 0, unit), cv2.MORPH_CLOSE, 2 * unit, 2 * unit))
    large = extent[:, 2:4].min(axis=1) > PICTURE * unit
    large &= np.bincount(zones[lumps], minlength=len(large)) > 0.05 * extent[:, 4].clip(2 * (PICTURE * unit) ** 2)
    large[0] = False
    inside = large[zones]
    seen = np.bincount(cells.ravel(), minlength=len(stats))
    found = np.where(seen, np.bincount(cells[inside], minlength=len(stats)) > seen / 2, inside[y // step, x // step])
    found[0] = False
    return found


def crowded(ink: np.ndarray, unit: float) -> np.ndarray:
    """Where there is much ink, and no white between lines. `unit` is the text height."""
    along = cv2.blur(ink.astype(np.float32), (int(5 * unit) | 1, 2))
    usual = cv2.blur(along, (1, int(3 * unit) | 1))
    least = cv2.morphologyEx(along, cv2.MORPH_OPEN, kernel(1, 2.5 * unit))
    return morph((usual > 0.12) & (least > 0.45 * usual), cv2.MORPH_OPEN, 2 * unit, 3 * unit)


def without_pictures(scan: Scan) -> Scan:
    return scan if scan.pictures is None else replace(scan, ink=scan.ink & ~scan.pictures, pictures=None)
