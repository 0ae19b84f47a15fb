"""What a judge is told of a proposed mark. `own` holds its cells, and `hull` their convex hull in its frame.

Judges of format 2 read all of these columns, and new ones only some.
"""

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import pixels_of, quantile
from ..net.field import Field
from ..net.layers import PLANES
from ..net.outputs import KINDS, OF_HAND, OF_PRINT

INKED = 90  # in the plane of darkness
NAMES = (
    *("area", "area_peak", "area_upper_quartile", "area_sure", "area_share"),
    *("cells", "width", "height", "aspect", "mass", "across", "writing_below"),
    *("page_hand", "share_of_hand", "margin", "dark", "darkest", "colour", "fill", "print_beside"),
    *("stamp_area", "signature_area", *KINDS, *(f"around_{kind}" for kind in KINDS)),
    *(f"{kind}_{side}" for kind in ("print", "hand") for side in ("left", "right", "above", "below")),
    *("roundness", "inked_rim", "inked_middle"),
)


def columns(area: np.ndarray, field: Field, own: Patch, hull: np.ndarray, unit: float) -> list[float]:
    """`area` is how likely each cell is to lie in such a mark, and `unit` the text height in cells."""
    return [*described(area, field, own, unit), *setting(field, own), *rim(field, own, hull)]


def described(area: np.ndarray, field: Field, own: Patch, unit: float) -> list[float]:
    (tall, width), (rows, columns), left, top = own.mask.shape, area.shape, own.x, own.y
    y, x = pixels_of(own.mask)
    at, cells = (y + top) * columns + x + left, len(y)
    sure, seen = area.take(at), field.seen.reshape(-1, PLANES).take(at, axis=0)
    kinds, others = (each.reshape(len(each), -1).take(at, axis=1) for each in (field.kinds, field.areas[:2]))
    dark = np.square(seen[:, 3] / np.float32(255)) + 1e-4
    usual_colour = [quantile(seen[:, plane], 0.5) for plane in (1, 2)]
    colour = np.hypot(*(dark**2 @ seen[:, 1:3] / (dark @ dark) - usual_colour))
    around = field.kinds[:, max(0, top - tall) : top + 2 * tall, max(0, left - width // 2) : left + width * 3 // 2]
    inside, total = kinds.sum(axis=1), sure.sum()
    outside = ([cv2.sumElems(layer)[0] for layer in around] - inside) / max(1, around[0].size - cells)
    printed, written = field.by_row[[OF_PRINT, OF_HAND]]
    writing, by_hand = printed + written, written.sum()
    very_sure = np.count_nonzero(sure > 0.9) / cells
    certainty = total / cells, sure.max(), quantile(sure, 0.75), very_sure, total / cv2.sumElems(area)[0]
    size = np.log([cells / area.size, width / unit, tall / unit, width / tall, total])
    place = (left + width / 2) / columns, writing[top + tall :].sum() / (writing.sum() + 1)
    margin = min(left, top, columns - left - width, rows - top - tall) / unit
    page = by_hand / (writing.sum() + 1), inside[OF_HAND] / (by_hand + 1), margin
    ink = dark.mean(), quantile(dark, 0.9), colour, cells / own.mask.size, printed[top : top + tall].mean() / columns
    return [*certainty, *size, *place, *page, *ink, *others.mean(axis=1), *(kinds @ dark / dark.sum()), *outside]


def setting(field: Field, own: Patch) -> list[float]:
    """The print and the handwriting on each side: a signature stands below a text, and is no part of a line."""
    (tall, width), left, top = own.mask.shape, own.x, own.y
    right, bottom, reach = left + width, top + tall, max(2 * tall, width // 2)
    sides = (
        np.s_[top:bottom, max(0, left - reach) : left],
        np.s_[top:bottom, right : right + reach],
        np.s_[max(0, top - 2 * reach) : top, left:right],
        np.s_[bottom : bottom + reach, left:right],
    )
    parts = [field.kinds[kind][side] for kind in (OF_PRINT, OF_HAND) for side in sides]
    return [cv2.sumElems(part)[0] / (part.size + 1) for part in parts]


def rim(field: Field, own: Patch, hull: np.ndarray) -> list[float]:
    """How round the outline is, and how much of it is inked, as in a ring or a frame; and how much of the middle."""
    inside = cv2.fillConvexPoly(np.zeros(np.add(own.mask.shape, 2), np.uint8), hull + 1, 1)
    depth = cv2.distanceTransform(inside, cv2.DIST_L2, 3)[1:-1, 1:-1]
    inked = field.seen[own.window][..., 3] > INKED
    edge, middle = (depth > 0) & (depth <= 3), depth > 3
    roundness = cv2.contourArea(hull) / (np.pi * cv2.minEnclosingCircle(hull)[1] ** 2)
    return [roundness, *(np.count_nonzero(inked & part) / (np.count_nonzero(part) + 1) for part in (edge, middle))]
