"""The ink of a strip that belongs to its line, as connected components."""

from typing import NamedTuple

import numpy as np

from ..arrays.compiled import compiled
from ..arrays.components import Components
from ..net.field import Field
from ..net.outputs import OF_HAND, OF_PRINT
from .strip import Strip
from .zones import LENT, Zones

BODY = 0.3  # heights to each side of the middle. Beyond, slanted letters reach over the spaces
MOSTLY = 0.7
WRITTEN = 0.2  # a component that is less likely to be writing is a leader, a piece of a box or of a stamp
SPECK = 0.06  # heights: the side of a square
OWN, FREE, FOREIGN = range(3)  # whose zone a pixel lies in


class Letters(NamedTuple):
    """Pixels of a strip, and what is known of each component. `left` exceeds `right` where it misses the body."""

    rows: np.ndarray
    columns: np.ndarray
    component: np.ndarray
    left: np.ndarray  # its first and last column in the body of the line
    right: np.ndarray
    centre: np.ndarray
    leaning: np.ndarray  # how likely it is by hand, minus how likely print


def letters_of(strip: Strip, field: Field, zones: Zones, number: int) -> Letters:
    """Of the line that has this number in the zones. A line that was given ends with its zone, and is writing."""
    components = Components(strip.ink)
    pixels, count = components.pixels(), len(components) + 1
    # Each component in three parts, by their zones.
    part, sums = np.empty(pixels.shape[1], np.intp), np.zeros((count, 3, 4))
    spans = np.full((count, 3, 2), strip.ink.shape[1])
    frame, body = strip.frame, (strip.middle - BODY * strip.height, strip.middle + BODY * strip.height)
    to_zones = (frame.to_image + (0, 0, 0.5)) * zones.scale
    printed, written = field.kinds[OF_PRINT], field.kinds[OF_HAND]
    _sum_parts(pixels, to_zones, frame.bend, body, zones.owner, number, printed, written, part, sums, spans)
    area, in_body = sums[..., 0], spans[:, OWN, 0] < strip.ink.shape[1]
    most = MOSTLY * area.sum(axis=1)
    whole = (area[:, OWN] > most) | (in_body & (area[:, OWN] + area[:, FREE] > most) & (number != LENT))
    # Letters that touch the next line are cut where the zones meet.
    kept = whole[:, None] | np.outer(in_body, (True, False, False))
    area, column, printed, written = (sums * kept[..., None]).sum(axis=1).T
    likely = (printed + written > WRITTEN * area) & (area > (SPECK * strip.height) ** 2)
    if number != LENT or likely.any():
        kept &= likely[:, None]
    left, right = np.where(kept[..., None], spans, strip.ink.shape[1]).min(axis=1).T
    area = np.maximum(area, 1)
    rows, columns, component = pixels.compress(kept.take(part), axis=1)
    return Letters(rows, columns, component, left, -right, column / area, (written - printed) / area)


@compiled(
    "intp[:, ::1], f8[:, :], f8[::1], UniTuple(f8, 2), i4[:, ::1], intp, f4[:, :], f4[:, :], "
    "intp[::1], f8[:, :, ::1], intp[:, :, ::1]"
)
def _sum_parts(
    pixels: np.ndarray,
    to_zones: np.ndarray,
    bend: np.ndarray,
    body: tuple[float, float],
    owner: np.ndarray,
    number: int,
    printed: np.ndarray,
    written: np.ndarray,
    part: np.ndarray,
    sums: np.ndarray,
    spans: np.ndarray,
) -> None:
    """Give each pixel its part, and each part its area, columns, kinds, and first and minus last column in the body."""
    for n in range(pixels.shape[1]):
        row, column, component = pixels[0, n], pixels[1, n], pixels[2, n]
        x = int(to_zones[0, 0] * column + to_zones[0, 1] * (row + bend[column]) + to_zones[0, 2])
        y = int(to_zones[1, 0] * column + to_zones[1, 1] * (row + bend[column]) + to_zones[1, 2])
        x, y = min(max(x, 0), owner.shape[1] - 1), min(max(y, 0), owner.shape[0] - 1)
        side = OWN if owner[y, x] == number else FOREIGN if owner[y, x] else FREE
        part[n] = 3 * component + side
        sums[component, side, 0] += 1
        sums[component, side, 1] += column
        sums[component, side, 2] += printed[y // 2, x // 2]
        sums[component, side, 3] += written[y // 2, x // 2]
        if body[0] < row < body[1]:
            spans[component, side, 0] = min(spans[component, side, 0], column)
            spans[component, side, 1] = min(spans[component, side, 1], -column)
