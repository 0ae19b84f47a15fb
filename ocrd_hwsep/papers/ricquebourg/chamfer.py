"""Each cell's nearest seed, by Borgefors's chamfer distance over five by five cells."""

import numpy as np

from ...arrays.compiled import compiled

UNIT = 1 << 16  # distances are whole numbers, so that ties are exact
FAR = 2**31 - 1 - 3 * UNIT
# The cell itself and its neighbours in earlier rows: how far up, how far to the left, and how far off.
STEPS = np.array(
    [(0, 0, 0), (2, 1, 2.1969), (2, -1, 2.1969), (1, 2, 2.1969), (1, 1, 1.4), (1, 0, 1), (1, -1, 1.4), (1, -2, 2.1969)]
)
STEPS = np.rint(STEPS * (1, 1, UNIT)).astype(int)


def nearest_seeds(seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the value of the nearest one that is not 0, and its distance; 0 if none is within 32,000."""
    owner = np.zeros((len(seeds) + 4, seeds.shape[1] + 4), np.int32)
    owner[2:-2, 2:-2] = seeds
    distance = (owner == 0) * np.int32(FAR)
    _sweep(owner.ravel(), distance.ravel(), *np.empty((2, seeds.shape[1]), np.int32))
    return owner[2:-2, 2:-2], np.multiply(distance[2:-2, 2:-2], np.float32(1 / UNIT), dtype=np.float32)


@compiled("i4[::1], i4[::1], i4[::1], i4[::1]")
def _sweep(owner: np.ndarray, distance: np.ndarray, row_owner: np.ndarray, row_distance: np.ndarray) -> None:
    """Down the image and up again, inside a frame of two cells: first from earlier rows, then along the row."""
    length, width = len(row_owner), len(row_owner) + 4
    height = len(owner) // width - 4
    for turn in range(2 * height):
        way = 1 if turn < height else -1
        start = (min(turn, 2 * height - 1 - turn) + 2) * width + 2
        for step in range(len(STEPS)):
            source, extra = start - way * (STEPS[step, 0] * width + STEPS[step, 1]), STEPS[step, 2]
            for x in range(length):
                there = np.uintp(source + x)
                through, other, own = np.int32(distance[there] + extra), owner[there], row_owner[x]
                row_owner[x] = other if (through < row_distance[x]) | (step == 0) else own
                row_distance[x] = min(through, row_distance[x]) if step else through
        least, nearest = FAR, np.int32(0)
        for n in range(length):
            at = np.uintp(n if way > 0 else length - 1 - n)
            own, other = row_owner[at], row_distance[at]
            nearest = nearest if least + UNIT < other else own
            least = min(least + UNIT, other)
            owner[np.uintp(start) + at], distance[np.uintp(start) + at] = nearest, least
