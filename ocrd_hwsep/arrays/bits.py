"""Masks packed 64 pixels to a number: finding their pixels and edges, and dilating them in steps that double."""

import numpy as np

from .compiled import compiled

# De Bruijn's number: the top six bits of its product with a power of two tell which power that was.
DE_BRUIJN = 0x03F79D71B4CB0A89
POWER = np.argsort([(DE_BRUIJN << power) % 2**64 >> 58 for power in range(64)])


def places(mask: np.ndarray) -> np.ndarray:
    """Like `np.flatnonzero` of a boolean image, in a third of its time."""
    found = np.empty(np.count_nonzero(mask), np.intp)
    _list_bits(_packed(mask), mask.shape[1], found, np.empty(len(mask) + 2, np.intp))
    return found


def level_runs(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each run's first column and the one after its last; and the first run of each row, and of two more rows."""
    bits = _packed(mask).reshape(-1)
    edges = bits ^ bits << 1
    edges[1:] ^= bits[:-1] >> 63
    columns, first = np.empty(64 * np.count_nonzero(edges), np.intp), np.empty(len(mask) + 2, np.intp)
    _list_bits(edges.reshape(len(mask), _words(mask)), 0, columns, first)
    return columns[: first[-1]].reshape(-1, 2), first >> 1


@compiled("u8[:, ::1], intp, intp[::1], intp[::1]")
def _list_bits(bits: np.ndarray, stride: int, found: np.ndarray, first: np.ndarray) -> None:
    """Note each set bit as its row times `stride` plus its column, and where in that list each row begins."""
    count = 0
    for y in range(len(bits)):
        first[y] = count
        for x in range(bits.shape[1]):
            word = bits[y, x]
            while word:
                rest = word & (word - np.uint64(1))
                found[count] = y * stride + 64 * x + POWER[(word ^ rest) * np.uint64(DE_BRUIJN) >> np.uint64(58)]
                word, count = rest, count + 1
    first[-2] = first[-1] = count


def swept(mask: np.ndarray, across: int, down: int, sweeps: tuple[bool, ...]) -> np.ndarray:
    """The mask dilated (True) or eroded (False), in turn, by so many pixels to each side. The border does neither."""
    width = mask.shape[1]
    inside = _packed(np.ones((1, width), bool))
    bits = _packed(mask)
    for dilate in sweeps:
        # To erode the ink is to dilate the paper.
        bits = _grown(bits & inside, across, down) if dilate else ~_grown(~bits & inside, across, down)
    return np.unpackbits(bits.view(np.uint8), axis=1, count=width, bitorder="little").view(bool)


def _words(mask: np.ndarray) -> int:
    return (mask.shape[1] + 63) // 64 + 1


def _packed(mask: np.ndarray) -> np.ndarray:
    """Each row ends in a blank number, so that the rows can be shifted as one sequence."""
    packed = np.zeros((len(mask), 8 * _words(mask)), np.uint8)
    packed[:, : (mask.shape[1] + 7) // 8] = np.packbits(mask, axis=1, bitorder="little")
    return packed.view("<u8")


def _grown(bits: np.ndarray, across: int, down: int) -> np.ndarray:
    for step in _steps(across, 63):
        before = bits.reshape(-1)
        after = before | before << step | before >> step
        after[1:] |= before[:-1] >> (64 - step)
        after[:-1] |= before[1:] << (64 - step)
        bits = after.reshape(bits.shape)
        bits[:, -1] = 0
    for step in _steps(down, down):
        before, bits = bits, bits.copy()
        bits[step:] |= before[:-step]
        bits[:-step] |= before[step:]
    return bits


def _steps(reach: int, longest: int) -> list[int]:
    """Steps that add up to `reach`, none of which leaves a gap."""
    steps: list[int] = []
    while (done := sum(steps)) < reach:
        steps.append(min(done + 1, reach - done, longest))
    return steps
