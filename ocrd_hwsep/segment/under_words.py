"""What the page map says under each word, and round it."""

import cv2
import numpy as np

from ..arrays.raster import pixels_of
from ..clean.scan import Scan
from ..pagemap.graph import AREAS, HAND, KINDS, PICTURE, PRINT
from .page import Row

NEAR = 9  # text heights: the side of a word's neighbourhood
SEEN = (
    *KINDS,
    *(f"{area}_area" for area in AREAS[:2]),
    *("sure_hand", "upright", "near_print", "near_hand", "near_picture", "near_shade", "near_grain"),
    *("contrast", "edge", "size"),
)


def look_up(rows: list[Row], scan: Scan) -> None:
    """Give each word its `seen`."""
    if scan.map is None or not rows:
        return
    words, points, counts = [word for row in rows for word in row.words], [], []
    for row in rows:
        pixels = [np.array(pixels_of(word.mask))[::-1, ::3] + [[word.x], [word.y]] for word in row.words]
        points.append(row.block.on_scan(np.hstack(pixels).T))
        counts += [each.shape[1] for each in pixels]
    (x, y), word = np.vstack(points).T, np.repeat(np.arange(len(words)), counts)
    cell, page_map = scan.cells_at(y, x), scan.map

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(word, values) / counts

    under = [mean(layer.take(cell)) for layer in (*page_map.kinds, *page_map.areas[:2])]
    under += [mean(page_map.kinds[HAND].take(cell) > 0.8), mean(page_map.turns[0].take(cell))]
    x, y, light, dark = (
        mean(x),
        mean(y),
        np.asarray(page_map.seen[..., 0], np.float32),
        np.asarray(page_map.seen[..., 3], np.float32) / 255,
    )
    layers = (
        *page_map.kinds[[PRINT, HAND, PICTURE]],
        light / max(1.0, float(np.median(light[::4, ::4]))),
        dark * page_map.kinds[0],
    )
    side, middle = int(NEAR * scan.text_height * scan.cells) | 1, scan.cells_at(y, x)
    around = [cv2.blur(layer, (side, side)).take(middle) for layer in layers]
    height, width = scan.ink.shape
    edge = np.minimum(np.minimum(x, width - x), np.minimum(y, height - y)) / (width * height) ** 0.5
    size = np.log([(4 * each.rows[1] + 1) / scan.text_height for each in words])
    contrast = np.array([each.strength / 255 for each in words])
    for each, seen in zip(words, np.column_stack([*under, *around, contrast, edge, size])):
        each.seen = seen
