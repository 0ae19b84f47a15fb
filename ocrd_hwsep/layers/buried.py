"""Print that lies under handwritten lines. Lengths are in heights of a line."""

import cv2
import numpy as np

from ..arrays.raster import kernel
from .masks import grown, pieces, sums
from .zones import Areas


def buried(printed: np.ndarray, areas: Areas, height: float) -> list[np.ndarray]:
    """The outlines of the stretches of print that lie in handwritten lines, and that no printed line holds."""
    in_print = areas.print
    lost = printed & areas.hand & ~grown(in_print, height / 6, height / 6)
    if not in_print.any() or np.count_nonzero(lost) < height**2 / 4:
        return []
    # Only at the height of small letters is a row dense, so that rows stay apart.
    dense = cv2.blur(printed.view(np.uint8) * np.uint8(255), kernel(3 * height, height / 4).shape[::-1]) > 25
    stretches = pieces(dense & grown(lost, 3 * height, height / 4) & ~in_print)
    rows, columns = np.nonzero(printed & (stretches > 0))
    points, owner, outlines = np.c_[columns, rows].astype(np.int32), stretches[rows, columns], []
    for number in np.flatnonzero(sums(stretches, lost)[1:] > height**2 / 4) + 1:  # two or three letters
        middle, sides, angle = cv2.minAreaRect(points[owner == number])
        if min(sides) < 1.2 * height < max(sides):
            size = [side + height / 4 if side == max(sides) else height for side in sides]
            outlines.append(cv2.boxPoints((middle, size, angle)))
    return outlines
