"""What a judge is told of a proposed mark. Stored models of format 2 read all of it."""

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import pixels_of, quantile
from ..net.field import Field
from ..net.layers import PLANES
from ..net.outputs import KINDS, OF_HAND, OF_PRINT

NAMES = (
    *("area", "area_peak", "area_upper_quartile", "area_sure", "area_share"),
    *("cells", "width", "height", "aspect", "mass", "across", "writing_below"),
    *("page_hand", "share_of_hand", "margin", "dark", "darkest", "colour", "fill", "print_beside"),
    *("stamp_area", "signature_area", *KINDS, *(f"around_{kind}" for kind in KINDS)),
)


def columns(area: np.ndarray, field: Field, own: Patch, unit: float) -> list[float]:
    """`area` is how likely each cell is to lie in such a mark, and `unit` the text height in cells."""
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
