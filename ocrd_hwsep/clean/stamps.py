"""A stamp's strokes go, in given regions too: they would tie the lines beneath them together."""

from dataclasses import replace

import cv2
import numpy as np

from ..arrays.components import Components
from ..pagemap.graph import AREAS, HAND, PRINT, STAMP
from .scan import Scan

SURE, CORE = 0.8, 11  # a stamp is certain if it is so likely over a square of so many cells
REACH = 28  # text heights to each side, over which the print beside a stamp shows where its lines run
LEAST_PRINT = 0.01  # the share of ink in that reach


def without_stamps(scan: Scan) -> Scan:
    """The map cannot tell a letter from the stroke that crosses it, so in a line of print all ink stays."""
    assert scan.map
    area, kinds = scan.map.areas[AREAS.index("stamp")], scan.map.kinds
    if not (core := cv2.blur(area, (CORE, CORE)) > SURE).any():
        return scan
    zone = Components(area > 0.25).labels()
    inside = np.isin(zone, zone[core]) & (zone > 0)
    stamped = (kinds[STAMP] > 0.5) & (cv2.dilate(scan.map.writing, np.ones((1, 3))) < 0.5)
    in_lines, between_lines = crossing_print(scan, inside)
    gone = (stamped & ~in_lines) | (between_lines & (kinds[STAMP] > kinds[HAND]))
    return replace(scan, ink=scan.ink & ~scan.on_pixels(inside & gone))


def crossing_print(scan: Scan, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells that lie in the lines of the print on both sides of a stamp, and those between two such lines."""
    assert scan.map
    unit = scan.text_height * scan.cells
    cover = cv2.resize(scan.ink * np.uint8(255), inside.shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255)
    beside, reach = cover * ((scan.map.kinds[PRINT] > 0.5) & ~inside), int(REACH * unit) + 1
    sides = [cv2.blur(beside, (reach, 1), anchor=(end, 0), borderType=cv2.BORDER_CONSTANT) for end in (0, reach - 1)]
    right, left = (cv2.blur(side, (1, int(3 * unit) | 1)) for side in sides)
    crossed, dense = np.minimum(left, right) > LEAST_PRINT, sum(sides) > 0.25 * (left + right)
    return crossed & dense, crossed & ~dense
