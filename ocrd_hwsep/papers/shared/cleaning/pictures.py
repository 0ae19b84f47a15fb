"""Pictures, known by their masses of ink."""

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.raster import components, kernel, morph, quantile
from ....clean.scan import Scan
from .rules import remove_rules

LUMP = 3.5  # text heights that a component of a picture exceeds, in width and in height
PICTURE = 7  # and that the picture does; an initial is smaller


def clean(scan: Scan) -> Scan:
    def pictures(marks: Components) -> tuple[np.ndarray, np.ndarray | None]:
        pictured = find_pictures(scan.grey, marks, scan.text_height)
        return pictured, marks.mask(pictured) if pictured.any() else None

    return remove_rules(scan, pictures)


def find_pictures(grey: np.ndarray, marks: Components, height: float) -> np.ndarray:
    """Which components belong to a picture: a wide zone that holds lumps of ink, and is crowded."""
    stats = marks.stats
    lump, least = lumps_of(stats, height), 0.1 * PICTURE**2
    if stats[lump, 4].sum() < least * height**2:
        return np.zeros(len(stats), bool)
    step = max(1, round(height / 6))
    unit, cells = height / step, marks.labels()[::step, ::step]
    ink, lumps = cells > 0, lump[cells]
    busy = lumps | crowded(ink, np.ascontiguousarray(grey[::step, ::step]), unit)
    zones, extent = components(morph(busy, cv2.MORPH_CLOSE, 2 * unit, 2 * unit))
    large = extent[:, 2:4].min(axis=1) > PICTURE * unit
    large &= np.bincount(zones[lumps], minlength=len(large)) > np.maximum(least * unit**2, 0.03 * extent[:, 4])
    large[0] = False
    inside = large[zones]
    seen, within = (np.bincount(some, minlength=len(stats)) for some in (cells[ink], cells[ink & inside]))
    # The smallest components fall between the cells.
    found = np.where(seen, within > seen / 2, inside[stats[:, 1] // step, stats[:, 0] // step])
    found[0] = False
    return found


def lumps_of(stats: np.ndarray, height: float) -> np.ndarray:
    """Which components are large and dense, unlike writing whose lines touch, and are not the letters of a headline."""
    _, top, width, tall, area = stats.T
    lump = (np.minimum(width, tall) > LUMP * height) & (area > 0.2 * width * tall)
    lump[0] = False
    letters = np.flatnonzero(tall > 0.7 * LUMP * height)[1:]
    for one in np.flatnonzero(lump & (width < 2 * tall)):
        on_foot = np.abs(top[letters] + tall[letters] - top[one] - tall[one]) < 0.08 * tall[one]
        alike = (tall[letters] > 0.6 * tall[one]) & (tall[letters] < 1.6 * tall[one])
        lump[one] = np.count_nonzero(on_foot & alike) < 3
    return lump


def crowded(ink: np.ndarray, grey: np.ndarray, unit: float) -> np.ndarray:
    """Where there is much ink and no white between lines; less will do in the shade. `unit` is the text height."""
    along = cv2.blur(ink * np.uint8(255), (int(5 * unit) | 1, 2))
    usual = cv2.blur(along, (1, int(3 * unit) | 1)).astype(np.float32)
    least = cv2.morphologyEx(along, cv2.MORPH_OPEN, kernel(1, 2.5 * unit))
    around = (int(2 * unit) | 1,) * 2
    ground = cv2.divide(cv2.blur(grey * ~ink, around), cv2.blur(~ink * np.uint8(255), around), scale=255)
    shaded = (ground < 0.72 * quantile(grey[::3, ::3], 0.9)) & (usual > 20) & (least > 0.2 * usual)
    return morph(shaded | ((usual > 30) & (least > 0.45 * usual)), cv2.MORPH_OPEN, 2 * unit, 3 * unit)
