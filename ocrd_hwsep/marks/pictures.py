"""Pictures, ornaments and music, as the map sees them."""

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import morph
from ..layout import Mark
from ..net.field import Field
from ..net.outputs import AREAS, OF_PICTURE
from .proposals import hull_of, outline

SMALLEST = 3  # text heights: the side of a square of as many cells
SURE = 0.75  # below this, a picture is not told to be an ornament or music


def find_pictures(field: Field, text_height: float) -> list[Mark]:
    unit, likely = max(2, text_height * field.scale), field.kinds[OF_PICTURE]
    if not (core := morph(likely > 0.6, cv2.MORPH_OPEN, 3, 3)).any():
        return []
    found, pictures = Components(morph(core, cv2.MORPH_CLOSE, 3 * unit, 2 * unit)), []
    labels = found.labels()
    for number in np.flatnonzero(found.stats[1:, 4] > (SMALLEST * unit) ** 2) + 1:
        left, top, width, tall = found.stats[number, :4].tolist()
        window = np.s_[top : top + tall, left : left + width]
        own = labels[window] == number
        # What lies along the image's edge is the edge of the book if it is thin, and the table if it frames the text.
        if min(left, top, labels.shape[1] - left - width, len(labels) - top - tall) < 2 * unit:
            hull = cv2.fillConvexPoly(np.zeros(own.shape, np.uint8), cv2.convexHull(cv2.findNonZero(np.uint8(own))), 1)
            framed = field.writing[window][hull > 0].sum() > 0.5 * field.writing.sum() and own.mean() < 0.85
            if framed or min(width, tall) < 0.15 * max(width, tall) or own.sum() < 0.3 * hull.sum():
                continue
        sorts = [kind for kind in AREAS[2:] if field.areas[AREAS.index(kind)][window][own].mean() > SURE]
        confidence = float(likely[window][own & core[window]].mean())
        polygon = outline(hull_of(own) + (left, top), field.scale)
        pictures.append(Mark(sorts[0] if sorts else "image", confidence, polygon))
    return pictures
