"""What a judge is told of a proposed mark. `own` holds its cells, from `left` and `top` on the map."""

import cv2
import numpy as np

from ..pagemap.graph import HAND, KINDS, PRINT
from ..pagemap.map import PageMap

INKED = 90  # in the plane of darkness
COLUMNS = 33 + 2 * len(KINDS)


def columns(area: np.ndarray, page_map: PageMap, own: np.ndarray, left: int, top: int, unit: float) -> list[float]:
    """`area` is how likely each cell is to lie in such a mark, and `unit` the text height in cells."""
    place = page_map, own, left, top
    return [*described(area, *place, unit), *setting(*place), *rim(*place)]


def described(area: np.ndarray, page_map: PageMap, own: np.ndarray, left: int, top: int, unit: float) -> list[float]:
    (tall, width), (rows, columns), cells = own.shape, area.shape, np.count_nonzero(own)
    window = np.s_[top : top + tall, left : left + width]
    around = np.s_[max(0, top - tall) : top + 2 * tall, max(0, left - width // 2) : left + width * 3 // 2]
    sure, seen, kinds = (
        area[window][own],
        np.asarray(page_map.seen[window][own], np.float32),
        page_map.kinds[:, window[0], window[1]][:, own],
    )
    dark = np.square(seen[:, 3] / 255) + 1e-4
    colour = np.hypot(*(dark**2 @ seen[:, 1:3] / (dark**2).sum() - np.median(seen[:, 1:3], axis=0)))
    outside = (page_map.kinds[:, around[0], around[1]].sum(axis=(1, 2)) - kinds.sum(axis=1)) / max(
        1, area[around].size - cells
    )
    writing, by_hand = page_map.writing.sum(axis=1), page_map.kinds[HAND].sum()
    certainty = sure.mean(), sure.max(), np.quantile(sure, 0.75), np.mean(sure > 0.9), sure.sum() / area.sum()
    size = np.log([cells / area.size, width / unit, tall / unit, width / tall, sure.sum()])
    place = (left + width / 2) / columns, writing[top + tall :].sum() / (writing.sum() + 1)
    page = (
        by_hand / (writing.sum() + 1),
        kinds[HAND].sum() / (by_hand + 1),
        min(left, top, columns - left - width, rows - top - tall) / unit,
    )
    ink = dark.mean(), np.quantile(dark, 0.9), colour, cells / own.size, page_map.kinds[PRINT][top : top + tall].mean()
    others = page_map.areas[:2, window[0], window[1]][:, own].mean(axis=1)
    return [*certainty, *size, *place, *page, *ink, *others, *(kinds @ dark / dark.sum()), *outside]


def setting(page_map: PageMap, own: np.ndarray, left: int, top: int) -> list[float]:
    """The print and the handwriting on each side: a signature stands below a text, and is no part of a line."""
    (tall, width), right, bottom = own.shape, left + own.shape[1], top + len(own)
    reach = max(2 * tall, width // 2)
    sides = (
        np.s_[top:bottom, max(0, left - reach) : left],
        np.s_[top:bottom, right : right + reach],
        np.s_[max(0, top - 2 * reach) : top, left:right],
        np.s_[bottom : bottom + reach, left:right],
    )
    parts = [page_map.kinds[kind][side] for kind in (PRINT, HAND) for side in sides]
    return [float(part.sum()) / (part.size + 1) for part in parts]


def rim(page_map: PageMap, own: np.ndarray, left: int, top: int) -> list[float]:
    """How round the outline is, and how much of it is inked, as in a ring or a frame; and how much of the middle."""
    hull = cv2.convexHull(cv2.findNonZero(own.view(np.uint8)))
    inside = cv2.fillConvexPoly(np.zeros(np.add(own.shape, 2), np.uint8), hull + 1, 1)
    depth = cv2.distanceTransform(inside, cv2.DIST_L2, 3)[1:-1, 1:-1]
    inked = page_map.seen[top : top + len(own), left : left + own.shape[1], 3] > INKED
    edge, middle = (depth > 0) & (depth <= 3), depth > 3
    roundness = cv2.contourArea(hull) / (np.pi * cv2.minEnclosingCircle(hull)[1] ** 2)
    return [roundness, *(np.count_nonzero(inked & part) / (np.count_nonzero(part) + 1) for part in (edge, middle))]
