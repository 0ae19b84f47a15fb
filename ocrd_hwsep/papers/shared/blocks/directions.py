"""Which way text runs: its slant, a quarter turn, and which way up."""

import cv2
import numpy as np

from ....arrays.bits import places
from ....arrays.compiled import compiled
from ....arrays.components import Components
from ....arrays.raster import morph, pool
from .sizes import boxes_of, strings

STEEPEST = 40  # degrees of slant that are looked for
SLANTS = np.r_[0:10:1.0, 10 : STEEPEST + 1 : 2.5]
SLANTS = np.r_[SLANTS, -SLANTS[1:]]
MARGIN = 12  # empty bins at each end of a profile
NOTE = 8  # text heights: so much turned text is needed to tell it from strokes and figures in level text


def direction(ink: np.ndarray, height: float) -> float:
    """The degrees by which lines fall to the right: near -90 for text that runs up the page, and 90 for down."""
    at = places(ink)
    if len(at) < height**2 / 2:
        return 0.0
    rows, columns = np.divmod(at[:: len(at) // 2000 + 1], ink.shape[1])
    if runs_upward(ink, height):
        return slant(columns, -rows, height) + (90 if is_upside_down(np.rot90(ink, -1), height) else -90)
    return slant(rows, columns, height)


def runs_upward(ink: np.ndarray, height: float) -> bool:
    """Whether letters, run together, make blobs much taller than wide, and stand in columns rather than rows."""
    small = pool(ink, max(1, round(height / 8)))
    width, tall, area = Components(morph(small, cv2.MORPH_DILATE, 3, 3)).stats[1:, 2:].T
    standing, lying = ((one > 1.5 * other) & (one > 20) for one, other in ((tall, width), (width, tall)))
    if lying.sum() > 2 * standing.sum() + 3:
        return False
    share = area[standing].sum() / area.sum()
    if standing.sum() >= 30 and share > 0.3 and area[lying].sum() < 0.1 * area[standing].sum():
        return True
    many = standing.sum() >= 6 and share > 0.3 and area[standing].sum() > 3 * area[lying].sum()
    # Many pieces tell a turned word from a tall figure or a stroke.
    slim = area[tall > 2 * width].sum() >= 0.6 * area.sum() and (
        len(area) > 5 or len(Components(small)) > 2 * len(area)
    )
    if many or slim:
        return stripes(small.T) > 1.5 * stripes(small)
    # Where lines touch, blobs tell nothing, but a whole page of them has clear stripes.
    return min(ink.shape) > NOTE * height and small.mean() > 0.1 and stripes(small.T) > 4 * stripes(small)


def stripes(small: np.ndarray) -> float:
    """How strongly a mask, eight cells to a text height, is striped by level lines."""
    level = cv2.blur(np.pad(small, 16).astype(np.float32), (41, 3))
    return float(np.square(level - cv2.blur(level, (1, 17))).sum())


def slant(rows: np.ndarray, columns: np.ndarray, height: float) -> float:
    """The angle at which the ink's profile is sharpest, if the block is long enough to tell and it is clearly so."""
    if np.ptp(columns) < 4 * height:
        return 0.0
    # No two points are further apart, across the lines, than the block is high and wide.
    profiles = np.zeros((len(SLANTS), int((np.ptp(rows) + np.ptp(columns)) * 4 / height) + 2 * MARGIN + 2), np.int32)
    angles = np.radians(SLANTS)
    _project(rows.astype(float), columns.astype(float), np.cos(angles), np.sin(angles), 4 / height, profiles)
    profiles = profiles.astype(np.float32)
    sharpness = np.square(cv2.blur(profiles, (3, 1)) - cv2.blur(profiles, (21, 1))).sum(axis=1)
    best = sharpness.argmax()
    needed = 1.15 + 0.03 * abs(SLANTS[best])
    return float(SLANTS[best]) if sharpness[best] > needed * sharpness[0] else 0.0


@compiled("f8[::1], f8[::1], f8[::1], f8[::1], f8, i4[:, ::1]", fastmath={"nnan", "nsz"})
def _project(
    y: np.ndarray, x: np.ndarray, cos: np.ndarray, sin: np.ndarray, scale: float, profiles: np.ndarray
) -> None:
    """For each angle, count the points by their level, from the lowest on."""
    for angle in range(len(cos)):
        c, s, lowest = cos[angle], sin[angle], np.inf
        for n in range(len(y)):
            lowest = min(lowest, (c * y[n] - s * x[n]) * scale)
        for n in range(len(y)):
            profiles[angle, np.uintp(MARGIN + int((c * y[n] - s * x[n]) * scale - lowest))] += 1


def is_upside_down(ink: np.ndarray, height: float) -> bool:
    """Whether clearly more letters share their neighbour's top than its foot, as in few scripts when upright."""
    return hanging(ink, height) > 0.7


def hanging(ink: np.ndarray, height: float) -> float:
    """By how many standard deviations more letters share their neighbour's top than its foot."""
    boxes = boxes_of(Components(ink).stats)
    boxes = boxes[boxes[:, 3] - boxes[:, 1] > 0.3 * height]
    if len(boxes) < 2:
        return 0.0
    string = strings(boxes, height)
    order = np.lexsort((boxes[:, 0], string))
    steps = np.abs(np.diff(boxes[order, 1::2], axis=0))[np.diff(string[order]) == 0]
    tops, feet = (steps <= max(1, 0.08 * height)).T
    return float((tops.sum() - feet.sum()) / max(1, int(np.count_nonzero(tops != feet))) ** 0.5)


def in_step(column: np.ndarray, beside: np.ndarray, height: float, least: float) -> bool:
    """Whether the rows of a column of marks correlate by more than `least` with those of the lines beside it."""
    profiles = np.array([column.sum(axis=1), beside.sum(axis=1)], np.float32)
    own, other = cv2.blur(profiles, (int(height / 2) | 1, 1)) - cv2.blur(profiles, (int(3 * height) | 1, 1))
    return bool(own @ other > least * np.linalg.norm(own) * np.linalg.norm(other) and beside.sum() > column.sum() / 2)
