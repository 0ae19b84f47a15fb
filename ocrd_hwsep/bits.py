"""Dilating and eroding a mask that is packed 64 pixels to a number, in steps that double."""

import numpy as np


def swept(mask: np.ndarray, across: int, down: int, sweeps: tuple[bool, ...]) -> np.ndarray:
    """The mask dilated (True) or eroded (False), in turn, by so many pixels to each side. The border does neither."""
    width = mask.shape[1]
    inside = _packed(np.ones((1, width), bool))
    bits = _packed(mask)
    for dilate in sweeps:
        # To erode the ink is to dilate the paper.
        bits = _grown(bits & inside, across, down) if dilate else ~_grown(~bits & inside, across, down)
    return np.unpackbits(bits.view(np.uint8), axis=1, count=width, bitorder="little").view(bool)


def _packed(mask: np.ndarray) -> np.ndarray:
    """Each row ends in a blank number, so that the rows can be shifted as one sequence."""
    height, width = mask.shape
    packed = np.zeros((height, 8 * (-(-width // 64) + 1)), np.uint8)
    packed[:, : -(-width // 8)] = np.packbits(mask, axis=1, bitorder="little")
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
