"""Many words scaled and laid side by side in one image, so that each filter runs once for all of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays.compiled import compiled
from ..lines.words import Cutout

GAP = 6  # blank pixels round each word: no filter reaches further
LONGEST = 14  # of a longer word than so many times its rows, the middle is enough
WIDEST = 32_000  # pixels that OpenCV 4 can warp


@dataclass(eq=False)
class Strip:
    image: np.ndarray  # uint8, 0 on paper and about 200 on the cores of strokes
    owner: np.ndarray  # the word of each column
    count: int

    @classmethod
    def of(cls, words: Sequence[Cutout], scales: np.ndarray, rows: int) -> "Strip":
        """Each word at its scale, with the middle of its ink on the middle one of `rows`."""
        full = np.array([word.mask.shape[1] for word in words]) * scales
        widths = np.minimum(np.ceil(full).astype(int) + 2, LONGEST * rows)
        image = np.zeros((rows + 2 * GAP, (widths + 2 * GAP).sum()), np.uint8)
        start = GAP
        for word, scale, whole, width in zip(words, scales.tolist(), full.tolist(), widths.tolist()):
            shade = word.shade if scale > 0.75 else cv2.GaussianBlur(word.shade, (0, 0), 0.4 / scale)
            move = np.array([[scale, 0, (width - whole) / 2], [0, scale, (rows - 1) / 2 - scale * word.rows[0]]])
            if (ends := (shade.shape[1] - WIDEST) // 2) > 0:
                shade, move[0, 2] = shade[:, ends:-ends], move[0, 2] + scale * ends
            image[GAP:-GAP, start : start + width] = cv2.warpAffine(shade, move, (width, rows))
            start += width + 2 * GAP
        return cls(image, np.repeat(np.arange(len(words)), widths + 2 * GAP), len(words))

    def words_at(self, flat: np.ndarray) -> np.ndarray:
        return self.owner.take(flat - flat // len(self.owner) * len(self.owner))  # several times as fast as %

    def total(self, word: np.ndarray, values: np.ndarray | None = None) -> np.ndarray:
        return np.bincount(word, values, self.count)

    def mean(self, word: np.ndarray, values: np.ndarray) -> np.ndarray:
        return self.spread(word, values)[0]

    def spread(self, word: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each word's mean of `values`, and their deviation."""
        sums = np.zeros((self.count, 3))
        _add_powers(np.asarray(word, np.intp), np.asarray(values, float), sums)
        mean, square = sums[:, 1:].T / np.maximum(sums[:, 0], 1)
        return mean, np.sqrt(np.maximum(square - mean**2, 0))

    def histogram(self, word: np.ndarray, code: np.ndarray, bins: int, weight: np.ndarray | None = None) -> np.ndarray:
        """For each word, the share of each code."""
        return shares(np.bincount(word * bins + code, weight, self.count * bins).reshape(self.count, bins))


@compiled("intp[:], f8[:], f8[:, ::1]", boundscheck=True)
def _add_powers(word: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for n in range(len(word)):
        row, value = word[n], values[n]
        sums[row, 0] += 1
        sums[row, 1] += value
        sums[row, 2] += value * value


def shares(counts: np.ndarray) -> np.ndarray:
    return counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-9)


def numbered(name: str, count: int) -> tuple[str, ...]:
    return tuple(f"{name}_{number}" for number in range(count))
