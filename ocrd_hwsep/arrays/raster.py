"""Small array helpers that several stages share."""

import cv2
import numpy as np

from .bits import places, swept
from .compiled import compiled
from .components import Components

SWEEPS = {
    cv2.MORPH_DILATE: (True,),
    cv2.MORPH_ERODE: (False,),
    cv2.MORPH_OPEN: (False, True),
    cv2.MORPH_CLOSE: (True, False),
}


def kernel(width: float, height: float) -> np.ndarray:
    """A rectangle with odd sides, so that opening and closing do not shift the image."""
    return np.ones((max(1, int(height)) | 1, max(1, int(width)) | 1), np.uint8)


def morph(mask: np.ndarray, operation: int, width: float, height: float) -> np.ndarray:
    """One of OpenCV's MORPH operations on a boolean mask, with a rectangle."""
    # OpenCV's time grows with the rectangle's sides.
    if (width + height - 6) * mask.size > 100_000 and operation in SWEEPS:
        return swept(mask, max(1, int(width)) // 2, max(1, int(height)) // 2, SWEEPS[operation])
    return cv2.morphologyEx(mask.view(np.uint8), operation, kernel(width, height)).view(bool)


def components(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The label image, and for each label its x, y, width, height and area. Label 0 is the ground."""
    found = Components(mask)
    return found.labels(), found.stats


def pixels_of(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of a boolean mask's pixels; several times as fast as `np.nonzero`."""
    flat = places(mask)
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
    grown = cv2.dilate(flattened(mask, step).view(np.uint8), np.ones((1, step), np.uint8), anchor=(0, 0))
    return np.ascontiguousarray(grown[:, ::step]).view(bool)


def flattened(mask: np.ndarray, step: int) -> np.ndarray:
    """Likewise, lower but as wide."""
    low = mask[::step].copy()
    for row in range(1, step):
        low[: len(mask[row::step])] |= mask[row::step]
    return low


def quantile(values: np.ndarray, share: float) -> float:
    """Like `np.quantile`, in a fraction of its time on bytes and on short lists."""
    ordered = np.sort(values, axis=None, kind="stable" if values.itemsize == 1 else None)
    below, rest = divmod(share * (len(ordered) - 1), 1)
    low, high = float(ordered[int(below)]), float(ordered[int(below) + (rest > 0)])
    return low + rest * (high - low)


def weighted_quantile(values: np.ndarray, weights: np.ndarray, quantile: float = 0.5) -> float:
    order = np.argsort(values, kind="stable")
    total = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(total, quantile * total[-1])]])


def members(group: np.ndarray) -> list[np.ndarray]:
    """The indices that share each value of `group`, by rising value."""
    order = np.argsort(group, kind="stable")
    ordered = group[order]
    starts = (np.flatnonzero(ordered[1:] != ordered[:-1]) + 1).tolist()
    return [order[start:end] for start, end in zip([0, *starts], [*starts, None])] if len(order) else []


def distinct_pairs(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct pairs among two lists of pixel labels, as two arrays, and the pair of each pixel."""
    key = np.left_shift(first, 32, dtype=np.int64)
    key |= second
    # Neighbouring pixels mostly agree, so there are far fewer pairs than pixels.
    most = np.count_nonzero(key[1:] != key[:-1]) + 1
    keys, pair = np.empty(most, np.int64), np.empty(len(key), np.intp)
    keys = keys[: _number_keys(key, np.zeros(2 << int(most).bit_length(), np.int32), keys, pair)]
    order = keys.argsort()
    return keys[order] >> 32, keys[order] & 0xFFFFFFFF, order.argsort().take(pair)


@compiled("i8[::1], i4[::1], i8[::1], intp[::1]")
def _number_keys(key: np.ndarray, slots: np.ndarray, keys: np.ndarray, number: np.ndarray) -> int:
    """Number the distinct keys as they come, by a hash table whose size is a power of two. Returns their count."""
    count = slot = 0
    for n in range(len(key)):
        if n == 0 or key[n] != key[n - 1]:
            slot = ((key[n] >> 32) * 40_503 + key[n] * 7) & (len(slots) - 1)
            while slots[slot] and keys[slots[slot] - 1] != key[n]:
                slot = (slot + 1) & (len(slots) - 1)
            if not slots[slot]:
                keys[count] = key[n]
                slots[slot] = count = count + 1
        number[n] = slots[slot] - 1
    return count


def transposed(mask: np.ndarray) -> np.ndarray:
    return cv2.transpose(mask.view(np.uint8)).view(bool)


def unfolded(quarters: np.ndarray) -> np.ndarray:
    """From four layers, one for each corner of a cell, to an image of twice their size."""
    _, rows, columns = quarters.shape
    halves = [cv2.merge([*quarters[first : first + 2]]).reshape(rows, -1) for first in (0, 2)]
    return np.hstack(halves).reshape(2 * rows, 2 * columns)
