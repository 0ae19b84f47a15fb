"""Masks packed 64 pixels to a number: finding their pixels and edges, and dilating them in steps that double."""

import numpy as np

from .compiled import compiled

# De Bruijn's number: the top six bits of its product with a power of two tell which power that was.
DE_BRUIJN = 0x03F79D71B4CB0A89
POWER = np.argsort([(DE_BRUIJN << power) % 2**64 >> 58 for power in range(64)])


def places(mask: np.ndarray) -> np.ndarray:
    """Like `np.flatnonzero` of a boolean image, in a third of its time."""
    found = np.empty(np.count_nonzero(mask), np.intp)
    _list_bits(_packed(mask), mask.shape[1], False, found, np.empty(len(mask) + 2, np.intp))
    return found


def level_runs(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each run's first column and the one after its last; and the first run of each row, and of two more rows."""
    bits = _packed(mask)
    columns, first = np.empty(64 * np.count_nonzero(bits), np.intp), np.empty(len(mask) + 2, np.intp)
    return columns[: _list_bits(bits, 0, True, columns, first)].reshape(-1, 2), first


@compiled("u8[:, ::1], intp, b1, intp[::1], intp[::1]")
def _list_bits(bits: np.ndarray, stride: int, edges: bool, found: np.ndarray, first: np.ndarray) -> int:
    """Note each set bit, or each change, as its row times `stride` plus its column; and each row's first pair."""
    count, one = 0, np.uint64(1)
    for y in range(len(bits)):
        first[y], before = count // 2, np.uint64(0)
        for x in range(bits.shape[1]):
            word = bits[y, x]
            if edges:
                word, before = word ^ (word << one | before), word >> np.uint64(63)
            while word:
                rest = word & (word - one)
                found[count] = y * stride + 64 * x + POWER[(word ^ rest) * np.uint64(DE_BRUIJN) >> np.uint64(58)]
                word, count = rest, count + 1
    first[-2] = first[-1] = count // 2
    return count


def swept(mask: np.ndarray, across: int, down: int, sweeps: tuple[bool, ...]) -> np.ndarray:
    """The mask dilated (True) or eroded (False), in turn, by so many pixels to each side. The border does neither."""
    bits, width = _packed(mask), mask.shape[1]
    for dilate in sweeps:
        _sweep(bits, width, across, down, not dilate)
    return np.unpackbits(bits.view(np.uint8), axis=1, count=width, bitorder="little").view(bool)


def _packed(mask: np.ndarray) -> np.ndarray:
    """Each row ends in a blank bit or more."""
    height, width = mask.shape
    packed = np.zeros((height, 8 * (width // 64 + 1)), np.uint8)
    packed[:, : (width + 7) // 8] = np.packbits(mask, axis=1, bitorder="little")
    return packed.view("<u8")


@compiled("u8[:, ::1], intp, intp, intp, b1")
def _sweep(bits: np.ndarray, width: int, across: int, down: int, erode: bool) -> None:
    """In place. To erode the ink is to dilate the paper."""
    (height, words), blank, one = bits.shape, np.uint64(0), np.uint64(1)
    flip = ~blank if erode else blank
    for y in range(height):
        for x in range(words):
            bits[y, x] ^= flip
        bits[y, words - 1] &= (one << np.uint64(width % 64)) - one
        done = 0
        while done < across:
            step = min(done + 1, across - done, 63)  # no step leaves a gap
            shift, carry, before, word = np.uint64(step), np.uint64(64 - step), blank, bits[y, 0]
            for x in range(words):
                after = bits[y, x + 1] if x + 1 < words else blank
                bits[y, x] = word | word << shift | word >> shift | before >> carry | after << carry
                before, word = word, after
            done += step
    done = 0
    while done < down:
        step = min(done + 1, down - done)
        for y in range(height - step):
            for x in range(words):
                bits[y, x] |= bits[y + step, x]
        for y in range(height - 1, step - 1, -1):
            for x in range(words):
                bits[y, x] |= bits[y - step, x]
        done += step
    for y in range(height if erode else 0):
        for x in range(words):
            bits[y, x] = ~bits[y, x]
