"""The order in which found regions and lines are read. A box is a row of left, top, right and bottom."""

import numpy as np

from ..arrays.raster import members

COLUMN_WIDTH, COLUMN_HEIGHT = 10, 7  # text heights: what the boxes of a column of running text exceed, and add up to
SLACK = 0.06  # of a box's width, that may reach into the next column on a skewed page


def reading_order(boxes: np.ndarray) -> list[int]:
    """Order boxes (left, top, right, bottom) by cutting at white gaps: columns first, else the widest row gap."""
    order: list[int] = []
    pending = [np.arange(len(boxes))]
    while pending:
        group = pending.pop()
        parts = cut(boxes, group, 0) or cut(boxes, group, 1)
        if parts:
            pending += parts[::-1]
        else:
            order += group[np.lexsort((boxes[group, 0], boxes[group, 1]))].tolist()
    return order


def cut(boxes: np.ndarray, group: np.ndarray, axis: int) -> list[np.ndarray]:
    """The two sides of the widest gap along an axis, if there is one. Columns must stand side by side."""
    group = group[np.argsort(boxes[group, axis], kind="stable")]
    gaps = boxes[group[1:], axis] - np.maximum.accumulate(boxes[group[:-1], axis + 2])
    if not len(gaps) or gaps.max() < 0:
        return []
    before, after = np.split(group, [gaps.argmax() + 1])
    apart = boxes[before, 1].min() >= boxes[after, 3].max() or boxes[after, 1].min() >= boxes[before, 3].max()
    return [] if axis == 0 and apart else [before, after]


def by_columns(boxes: np.ndarray, printed: np.ndarray, order: list[int], height: float) -> list[int]:
    """The `order`, but with each column of running print read to its end, or to a heading that spans them."""
    (left, top, right, bottom), index = boxes[order].T, np.array(order, int)
    left, right = left + SLACK * (right - left), right - SLACK * (right - left)
    weight = (bottom - top) * (printed[index] & (right - left > COLUMN_WIDTH * height))
    gutters = np.unique(right[weight > 0])[:, None]
    sides = np.minimum((right <= gutters) @ weight, (left > gutters) @ weight)
    gain = sides - 2 * ((left <= gutters) & (right > gutters)) @ np.minimum(bottom - top, 2 * height)
    if not len(gain) or gain.max() < COLUMN_HEIGHT * height:
        return order
    gutter, middle = gutters[gain.argmax()], (top + bottom) / 2
    side = np.where(right <= gutter, 0, np.where(left > gutter, 1, 2))
    band = np.searchsorted(np.sort(middle[side == 2]), middle)
    parts = (index[own].tolist() for own in members(3 * band + side))
    return [number for part in parts for number in by_columns(boxes, printed, part, height)]
