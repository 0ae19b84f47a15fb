"""Words from the distances between Voronoi neighbours, with a threshold found by 2-means."""

import cv2
import numpy as np

from ..raster import distinct_pairs, members
from ..words import Patch

CELLS = 10  # to a text height, in the tessellation
THRESHOLDS = (0.3, 0.9)  # in text heights: a block of one word, or of single letters, has no two kinds of gap


def group_words(
    rows: np.ndarray, columns: np.ndarray, component: np.ndarray, line: np.ndarray, height: float
) -> list[list[Patch]]:
    """Group ink pixels, whose component and line (0 for none) are known, into lines of words."""
    rows, columns, component, line = (values[line > 0] for values in (rows, columns, component, line))
    if not len(line):
        return []
    # A piece is the part of a component that lies in one line.
    _, line_of, piece = distinct_pairs(component, line)
    size = np.bincount(piece)
    first, second, distance = neighbours(rows, columns, piece, max(1, round(height / CELLS)))
    same = line_of[first] == line_of[second]
    word = merge(first[same], second[same], distance[same] / height, size / height**2)[piece]
    lines: dict[int, list[Patch]] = {}
    for pixels in members(word.astype(np.min_scalar_type(len(size)))):
        patch = patch_of(rows[pixels], columns[pixels])
        if max(patch.mask.shape) >= 0.4 * height and len(pixels) >= 0.03 * height**2:
            lines.setdefault(int(line[pixels[0]]), []).append(patch)
    ordered = (sorted(words, key=lambda word: word.x) for words in lines.values())
    return sorted(ordered, key=lambda words: sum(word.y + len(word.mask) / 2 for word in words) / len(words))


def neighbours(rows: np.ndarray, columns: np.ndarray, piece: np.ndarray, step: int) -> tuple[np.ndarray, ...]:
    """The pairs of pieces whose Voronoi cells touch, and the least distance between each pair, in rising order."""
    seeds = np.full((rows.max() // step + 1, columns.max() // step + 1), -1, np.int32)
    seeds[rows // step, columns // step] = piece
    distance, seed = cv2.distanceTransformWithLabels(
        (seeds < 0).view(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    owner, distance = np.r_[0, seeds[seeds >= 0]][seed].ravel(), distance.ravel()
    width = seeds.shape[1]
    beside = np.flatnonzero(owner[:-1] != owner[1:])
    beside = beside[beside % width != width - 1]
    above = np.flatnonzero(owner[:-width] != owner[width:])
    here, there = np.r_[beside, above], np.r_[beside + 1, above + width]
    count = int(piece.max()) + 1
    key = np.minimum(owner[here], owner[there]) * count + np.maximum(owner[here], owner[there])
    keys, pair = np.unique(key, return_inverse=True)
    least = np.full(len(keys), np.inf, np.float32)
    np.minimum.at(least, pair, distance[here] + distance[there] + 1)
    order = np.argsort(least, kind="stable")
    return keys[order] // count, keys[order] % count, least[order] * step


def two_means(values: np.ndarray) -> float:
    """The threshold halfway between the centres of the best split of `values` into two clusters."""
    values = np.sort(values)
    below = np.arange(1, len(values))
    total = np.cumsum(values)
    low, high = total[:-1] / below, (total[-1] - total[:-1]) / below[::-1]
    best = np.argmax(below * below[::-1] * np.square(high - low))
    return float(low[best] + high[best]) / 2


class Groups:
    """Union-find that keeps each group's amount of ink."""

    def __init__(self, size: np.ndarray) -> None:
        self.parent, self.size = list(range(len(size))), size.tolist()

    def root(self, item: int) -> int:
        while self.parent[item] != item:
            self.parent[item] = self.parent[self.parent[item]]
            item = self.parent[item]
        return item

    def join(self, first: int, second: int) -> bool:
        first, second = self.root(first), self.root(second)
        if first != second:
            self.parent[second] = first
            self.size[first] += self.size[second]
        return first != second


def merge(first: np.ndarray, second: np.ndarray, distance: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Each piece's word. Distances and sizes are in text heights."""
    edges = zip(first.tolist(), second.tolist(), distance.tolist())
    tree = Groups(size)
    # Only the spanning tree's edges are gaps; the others pass round a nearer piece.
    gaps = [edge for edge in edges if tree.join(edge[0], edge[1])]
    lengths = np.array([min(gap, 1.2) for _, _, gap in gaps])
    threshold = float(np.clip(two_means(lengths) if len(gaps) > 1 else np.inf, *THRESHOLDS))
    words = Groups(size)
    for one, other, gap in gaps:
        mark = min(words.size[words.root(one)], words.size[words.root(other)]) < 0.1
        if gap <= threshold or (mark and gap < 1):
            words.join(one, other)
    return np.array([words.root(item) for item in range(len(size))])


def patch_of(rows: np.ndarray, columns: np.ndarray) -> Patch:
    left, top = int(columns.min()), int(rows.min())
    mask = np.zeros((rows.max() - top + 1, columns.max() - left + 1), bool)
    mask[rows - top, columns - left] = True
    return Patch(left, top, mask)
