"""A page's field as a picture."""

import cv2
import numpy as np

from ..arrays.raster import resize
from .field import Field
from .outputs import AREAS, KINDS

COLOURS = {"print": (0, 114, 178), "hand": (230, 97, 0), "stamp": (170, 40, 170), "picture": (0, 158, 115)}
OUTLINES = {"stamp": COLOURS["stamp"], "signature": (200, 0, 0)}
LONGEST_SIDE = 2000


def drawn(image: np.ndarray, field: Field) -> np.ndarray:
    """The page in pale grey, tinted by the kinds, with the cores of lines, and marks outlined. RGB."""
    scale = min(1, LONGEST_SIDE / max(image.shape))
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    grey = resize(grey, scale)
    colours = np.asarray([COLOURS.get(kind, (255, 255, 255)) for kind in KINDS], np.float32)
    tint = cv2.resize(np.tensordot(field.kinds, colours, (0, 0)), grey.shape[::-1]) / 255
    if len(field.lines):
        tint *= 1 - 0.7 / 255 * cv2.resize(field.core, grey.shape[::-1])[..., None]
    picture = np.asarray((70 + grey[..., None] * (185 / 255)) * (0.35 + 0.65 * tint), np.uint8)
    for area, colour in OUTLINES.items():
        inside = np.uint8(cv2.resize(field.areas[AREAS.index(area)], grey.shape[::-1]) > 0.5)
        cv2.drawContours(
            picture, cv2.findContours(inside, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], -1, colour, 2
        )
    return picture
