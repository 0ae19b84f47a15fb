"""Connected components, found on the level runs of ink, of which a page has far fewer than pixels."""

import numpy as np

from .bits import level_runs
from .compiled import compiled


class Components:
    """The 8-connected components of a boolean mask, numbered from 1 in OpenCV's order.

    `stats` holds each one's x, y, width, height and area. Number 0 is the ground.
    """

    def __init__(self, mask: np.ndarray) -> None:
        self.shape = mask.shape
        self._runs, self._first = level_runs(mask)
        count = len(self._runs)
        self._label, stats = np.zeros(count, np.int32), np.empty((count + 1, 5), np.int32)
        stats[0] = 0, 0, mask.shape[1], len(mask), mask.size
        self.stats = stats[: _link_runs(self._runs, self._first, np.arange(count), self._label, stats) + 1].copy()

    def __len__(self) -> int:
        return len(self.stats) - 1

    def pixels(self, chosen: np.ndarray | None = None) -> np.ndarray:
        """Three arrays in reading order: the row, column and component of each pixel of all, or the `chosen` ones."""
        chosen = np.ones(len(self.stats), bool) if chosen is None else chosen
        pixels = np.empty((3, self.stats[1:, 4][chosen[1:]].sum()), np.intp)
        _list_pixels(self._runs, self._first, self._label, chosen, pixels)
        return pixels

    def labels(self) -> np.ndarray:
        """An image of the components' numbers."""
        labels = np.zeros(self.shape, np.int32)
        _paint_runs(self._runs, self._first, self._label, labels)
        return labels

    def mask(self, chosen: np.ndarray) -> np.ndarray:
        """An image of the `chosen` components."""
        mask, (rows, columns, _) = np.zeros(self.shape, bool), self.pixels(chosen)
        mask[rows, columns] = True
        return mask


@compiled("intp[:, ::1], intp[::1], intp[::1], i4[::1], i4[:, ::1]")
def _link_runs(runs: np.ndarray, first: np.ndarray, parent: np.ndarray, label: np.ndarray, stats: np.ndarray) -> int:
    """Give each run its component, by union-find, and each component its `stats`. Returns their number."""
    height = len(first) - 2
    for y in range(1, height):
        above, run = first[y - 1], first[y]
        while above < first[y] and run < first[y + 1]:
            if runs[above, 0] <= runs[run, 1] and runs[run, 0] <= runs[above, 1]:
                one, other = above, run
                while parent[one] != parent[other]:
                    if parent[one] < parent[other]:
                        one, other = other, one
                    parent[one], one = parent[other], parent[one]
            if runs[above, 1] < runs[run, 1]:
                above += 1
            else:
                run += 1
    for run in range(len(parent)):
        parent[run] = parent[parent[run]]
    count = 0
    for top in range(0, height, 2):  # two rows at a time, from left to right
        upper, lower = first[top], first[top + 1]
        for _ in range(first[top], first[top + 2]):
            if lower == first[top + 2] or (upper < first[top + 1] and runs[upper, 0] < runs[lower, 0]):
                run, y, upper = upper, top, upper + 1
            else:
                run, y, lower = lower, top + 1, lower + 1
            start, end = runs[run, 0], runs[run, 1]
            if not label[parent[run]]:
                label[parent[run]] = count = count + 1
                stats[count, 0], stats[count, 1], stats[count, 2], stats[count, 3], stats[count, 4] = start, y, 0, 0, 0
            label[run] = n = label[parent[run]]
            stats[n, 0], stats[n, 1] = min(stats[n, 0], start), min(stats[n, 1], y)
            stats[n, 2], stats[n, 3] = max(stats[n, 2], end), max(stats[n, 3], y + 1)
            stats[n, 4] += end - start
    for n in range(1, count + 1):
        stats[n, 2] -= stats[n, 0]
        stats[n, 3] -= stats[n, 1]
        stats[0, 4] -= stats[n, 4]
    return count


@compiled("intp[:, ::1], intp[::1], i4[::1], b1[:], intp[:, ::1]")
def _list_pixels(runs: np.ndarray, first: np.ndarray, label: np.ndarray, chosen: np.ndarray, out: np.ndarray) -> None:
    at = 0
    for y in range(len(first) - 2):
        for run in range(first[y], first[y + 1]):
            if chosen[label[run]]:
                for x in range(runs[run, 0], runs[run, 1]):
                    out[0, at], out[1, at], out[2, at] = y, x, label[run]
                    at += 1


@compiled("intp[:, ::1], intp[::1], i4[::1], i4[:, ::1]")
def _paint_runs(runs: np.ndarray, first: np.ndarray, label: np.ndarray, image: np.ndarray) -> None:
    for y in range(len(image)):
        for run in range(first[y], first[y + 1]):
            for x in range(runs[run, 0], runs[run, 1]):
                image[y, x] = label[run]
