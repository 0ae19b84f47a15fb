"""What the page map says under each word, and round it."""

import cv2
import numpy as np

from ..arrays.compiled import compiled
from ..arrays.raster import quantile
from ..clean.scan import Scan
from ..pagemap.graph import AREAS, HAND, KINDS, NOTHING, PICTURE, PRINT
from .page import Row

EVERY = 5  # pixels of ink, of which one is looked up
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
    words, page_map = [word for row in rows for word in row.words], scan.map
    cell, ends, middles = cells_under(rows, scan)
    under = [layer.take(cell) for layer in (*page_map.kinds, *page_map.areas[:2])]
    under += [under[HAND] > 0.8, page_map.turns[0].take(cell)]
    means = np.add.reduceat(np.array(under, np.float32), ends[:-1], axis=1) / np.diff(ends)
    light, dark = (np.asarray(page_map.seen[..., plane], np.float32) for plane in (0, 3))
    layers = *(page_map.kinds[kind] for kind in (PRINT, HAND, PICTURE)), light, dark * page_map.kinds[NOTHING]
    (x, y), side = middles.T, int(NEAR * scan.text_height * scan.cells) | 1
    middle = scan.cells_at(*np.rint([y, x]).astype(int))
    around = np.array([cv2.blur(layer, (side, side)).take(middle) for layer in layers])
    around[-2:] /= [[max(1.0, quantile(page_map.seen[::4, ::4, 0], 0.5))], [255]]
    height, width = scan.ink.shape
    edge = np.minimum(np.minimum(x, width - x), np.minimum(y, height - y)) / (width * height) ** 0.5
    size = np.log([(4 * each.rows[1] + 1) / scan.text_height for each in words])
    contrast = np.array([each.strength / 255 for each in words])
    for each, seen in zip(words, np.column_stack([*means, *around, contrast, edge, size])):
        each.seen = seen


def cells_under(rows: list[Row], scan: Scan) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The flat cells under every few pixels of the words' ink; where each word's begin; and its middle on the scan."""
    assert scan.map
    words = [(word, row.block.to_scan) for row in rows for word in row.words]
    ends = np.cumsum([0, *(-(-word.sums.ink // EVERY) for word, _ in words)])
    cell, middles = np.empty(ends[-1], np.intp), np.zeros((len(words), 2))
    for (word, to_scan), start, end, middle in zip(words, ends, ends[1:], middles):
        _list_cells(word.mask, word.x, word.y, to_scan, scan.cells, scan.map.writing.shape, cell[start:end], middle)
    return cell, ends, middles / np.diff(ends)[:, None]


@compiled("b1[:, :], intp, intp, f8[:, :], f8, UniTuple(intp, 2), intp[::1], f8[::1]")
def _list_cells(
    mask: np.ndarray,
    left: int,
    top: int,
    to_scan: np.ndarray,
    scale: float,
    shape: tuple[int, int],
    cell: np.ndarray,
    total: np.ndarray,
) -> None:
    count = due = 0
    for y in range(mask.shape[0]):
        for x in range(mask.shape[1]):
            due -= mask[y, x]
            if due < 0:
                column = to_scan[0, 0] * (left + x) + to_scan[0, 1] * (top + y) + to_scan[0, 2]
                row = to_scan[1, 0] * (left + x) + to_scan[1, 1] * (top + y) + to_scan[1, 2]
                across, down = max(int((column + 0.5) * scale), 0), max(int((row + 0.5) * scale), 0)
                cell[count] = min(down, shape[0] - 1) * shape[1] + min(across, shape[1] - 1)
                total[0], total[1], count, due = total[0] + column, total[1] + row, count + 1, EVERY - 1
