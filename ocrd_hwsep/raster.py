"""Small array helpers that several stages share."""

import cv2
import numpy as np


def kernel(width: float, height: float) -> np.ndarray:
    """A rectangle with odd sides, so that opening and closing do not shift the image."""
    return np.ones((max(1, int(height)) | 1, max(1, int(width)) | 1), np.uint8)


def morph(mask: np.ndarray, operation: int, width: float, height: float) -> np.ndarray:
    """One of OpenCV's MORPH operations on a boolean mask, with a rectangle."""
    return cv2.morphologyEx(mask.view(np.uint8), operation, kernel(width, height)).view(bool)


def components(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The label image, and for each label its x, y, width, height and area. Label 0 is the ground."""
    mask = np.ascontiguousarray(mask)
    if mask.size < 100_000:
        return cv2.connectedComponentsWithStats(mask.view(np.uint8))[1:3]
    # OpenCV's statistics visit every pixel. On a page it takes half the time to get them from the runs of ink.
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    framed = cv2.copyMakeBorder(mask.view(np.uint8), 0, 0, 1, 1, cv2.BORDER_CONSTANT)
    rows, edges = pixels_of(framed[:, 1:] != framed[:, :-1])
    row, start, end = rows[::2], edges[::2], edges[1::2]
    label = labels[row, start]
    low, high = np.full((2, count), max(mask.shape)), np.zeros((2, count), int)
    for axis, (first, last) in enumerate(((start, end), (row, row + 1))):
        np.minimum.at(low[axis], label, first)
        np.maximum.at(high[axis], label, last)
    stats = np.vstack([low, high - low, np.bincount(label, end - start, count)]).T.astype(np.int32)
    stats[0] = 0, 0, mask.shape[1], mask.shape[0], mask.size - (end - start).sum()
    return labels, stats


def pixels_of(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of a boolean mask's pixels; several times as fast as `np.nonzero`."""
    flat = np.flatnonzero(mask)
    rows = flat // mask.shape[1]
    return rows, flat - rows * mask.shape[1]


def resize(image: np.ndarray, scale: float) -> np.ndarray:
    """Resample without aliasing. Halving first is much faster than averaging over areas of any size."""
    size = max(1, round(image.shape[1] * scale)), max(1, round(image.shape[0] * scale))
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        even = image[: image.shape[0] & ~1, : image.shape[1] & ~1]
        image = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    if image.shape[1::-1] == size:
        return image
    return cv2.resize(image, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR)


def pool(mask: np.ndarray, step: int) -> np.ndarray:
    """A mask `step` times smaller, set where any of its pixels was."""
    grown = cv2.dilate(mask.view(np.uint8), np.ones((step, step), np.uint8), anchor=(0, 0))
    return np.ascontiguousarray(grown[::step, ::step]).view(bool)


def weighted_quantile(values: np.ndarray, weights: np.ndarray, quantile: float = 0.5) -> float:
    order = np.argsort(values, kind="stable")
    total = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(total, quantile * total[-1])]])


def members(group: np.ndarray) -> list[np.ndarray]:
    """The indices that share each value of `group`, by rising value."""
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []


def distinct_pairs(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct pairs among two lists of pixel labels, as two arrays, and the pair of each pixel."""
    count = int(second.max()) + 1
    key = first.astype(np.int64) * count + second
    # Neighbouring pixels mostly agree, so only the first of each run is sorted.
    starts = np.flatnonzero(np.r_[True, key[1:] != key[:-1]])
    keys, pair = np.unique(key[starts], return_inverse=True)
    return keys // count, keys % count, np.repeat(pair, np.diff(starts, append=len(key)))


def transposed(mask: np.ndarray) -> np.ndarray:
    return cv2.transpose(mask.view(np.uint8)).view(bool)
