"""Tracks as the net should give them. `lines.trace` reads them back."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...lines.track import CORE, Track
from ...net.layers import CELL
from ...net.outputs import LINE_OUTPUTS, MEASURES, REACH

THINNEST = 1.2  # pixels that a core reaches to each side
END = 0.3  # heights: the radius of an end
BITS = 4  # of a coordinate that are fractions


def line_targets(tracks: Sequence[Track], shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """For an image of whole cells: rows by columns by `LINE_OUTPUTS`, and the cells in or just round a line.

    Cores and ends are probabilities, and the measures are not magnified. Where two lines cross, the more slender one
    keeps its core, and a cell's room on each side: print stays a line under a signature.
    """
    rows, columns = shape[0] // CELL, shape[1] // CELL
    owner, (end, near) = np.zeros(shape, np.uint8), np.zeros((2, rows, columns), np.uint8)
    measures = np.zeros((256, len(MEASURES)), np.float32)
    for number, track in enumerate(sorted(tracks[:255], key=lambda track: track.length / track.height), 1):
        reach = max(CORE * track.height, THINNEST)
        inset = min(reach, track.length / 2 - THINNEST / 2)
        core = track.longer(-inset, -inset)
        # OpenCV fills the outline's own pixels too.
        for value, side in (0, reach + CELL - 0.5), (number, reach - 0.5):
            cv2.fillPoly(owner, [np.int32(core.band(side, side) * 2**BITS)], value, shift=BITS)
        cv2.fillPoly(near, [in_cells(track.band(track.above, track.below))], 1, shift=BITS)
        for point in in_cells(track.middle[[0, -1]]).tolist():
            radius = int(max(END * track.height / CELL, 0.9) * 2**BITS)
            cv2.circle(end, point, radius, 1, -1, shift=BITS)
            cv2.circle(near, point, 3 * radius, 1, -1, shift=BITS)
        twice = np.radians(2 * track.angle)
        measures[number] = np.log(track.above / REACH), np.log(track.below / REACH), np.cos(twice), np.sin(twice)
    halves = cv2.resize(np.float32(owner > 0), (2 * columns, 2 * rows), interpolation=cv2.INTER_AREA)
    target = np.empty((rows, columns, len(LINE_OUTPUTS)), np.float32)
    target[..., :4] = halves.reshape(rows, 2, columns, 2).swapaxes(1, 2).reshape(rows, columns, 4)
    target[..., 4] = end
    target[..., 5:] = measures[cv2.dilate(owner, np.ones((CELL, CELL), np.uint8))[CELL // 2 :: CELL, CELL // 2 :: CELL]]
    return target, near.view(bool)


def in_cells(points: np.ndarray) -> np.ndarray:
    return np.asarray(((points + 0.5) / CELL - 0.5) * 2**BITS, np.int32)
