"""What the net says under each word, and round it."""

import cv2
import numpy as np

from ..arrays.compiled import compiled
from ..arrays.raster import quantile
from ..lines.rows import Cut
from ..net.field import Field
from ..net.outputs import AREAS, CORES, KINDS, OF_HAND, OF_NOTHING, OF_PICTURE, OF_PRINT
from ..net.runtime import Net

EVERY = 5  # pixels of ink, of which one is looked up
NEAR = 9  # text heights: the side of a word's neighbourhood
SEEN_OF_INK = (
    *KINDS,
    *(f"{area}_area" for area in AREAS[:2]),
    *("sure_hand", "upright", "near_print", "near_hand", "near_picture", "near_shade", "near_grain"),
    *("contrast", "edge", "size"),
)
SEEN = (*SEEN_OF_INK, "core", "surest_core", "line_height")


def seen_by(net: Net | None) -> tuple[str, ...]:
    """The names of what a word's `seen` holds."""
    return () if net is None else SEEN if net.finds_lines else SEEN_OF_INK


def look_up(cut: Cut, field: Field) -> None:
    """Give each word its `seen`."""
    if not cut.rows:
        return
    words, text_height = cut.words, cut.text_height / cut.scale
    cell, ends, middles = cells_under(cut, field)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(np.asarray(values, np.float32), ends[:-1], axis=-1) / np.diff(ends)

    under = [layer.take(cell) for layer in (*field.kinds, *field.areas[:2])]
    under += [under[OF_HAND] > 0.8, (field.level if len(field.lines) else field.turns[0]).take(cell)]
    light, dark = (np.asarray(field.seen[..., plane], np.float32) for plane in (0, 3))
    layers = *(field.kinds[kind] for kind in (OF_PRINT, OF_HAND, OF_PICTURE)), light, dark * field.kinds[OF_NOTHING]
    side, middle = int(NEAR * text_height * field.scale) | 1, field.cells_at(middles)
    around = np.array([cv2.blur(layer, (side, side)).take(middle) for layer in layers])
    around[-2:] /= [[max(1.0, quantile(field.seen[::4, ::4, 0], 0.5))], [255]]
    (x, y), (height, width) = middles.T * field.scale, field.writing.shape
    edge = np.minimum(np.minimum(x, width - x), np.minimum(y, height - y)) / (width * height) ** 0.5
    size = np.log([(4 * each.rows[1] + 1) / cut.text_height for each in words])
    contrast = np.array([each.strength / 255 for each in words])
    columns = [*mean(np.array(under)), *around, contrast, edge, size]
    if len(field.lines):
        core = field.lines[: len(CORES)].reshape(len(CORES), -1).take(cell, axis=1).max(axis=0) / np.float32(128) - 1
        columns += [
            mean(core > 0),
            np.maximum.reduceat(core, ends[:-1]),
            np.log(mean(field.heights(cell)) / text_height),
        ]
    for each, seen in zip(words, np.column_stack(columns)):
        each.seen = seen


def cells_under(cut: Cut, field: Field) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The flat cells under every few pixels of the words' ink; where each word's begin; and its middle on the image."""
    words = [(word, row.frame.under(word)) for row in cut.rows for word in row.words]
    ends = np.cumsum([0, *(-(-word.sums.ink // EVERY) for word, _ in words)])
    cell, middles = np.empty(ends[-1], np.intp), np.zeros((len(words), 2))
    for (word, to_image), start, end, middle in zip(words, ends, ends[1:], middles):
        _list_cells(word.mask, word.x, word.y, to_image, field.scale, field.writing.shape, cell[start:end], middle)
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
