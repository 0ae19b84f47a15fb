"""Words from the distances between Voronoi neighbours, with a threshold found by 2-means."""

import cv2
import numpy as np

from ..raster import distinct_pairs, members
from ..words import Patch

CELLS = 9  # to a text height, in the tessellation
MARK = 0.1  # of a text height squared: so little ink is an accent or a comma, and joins the nearest word
THRESHOLDS = (0.28, 0.9)  # in text heights: a block of one word, or of single letters, has no two kinds of gap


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
    heights = line_heights(rows[::3], columns[::3], line[::3], line.max() + 1, height)
    touching = distance < 0.25 * height
    scrap = (heights < 0.55 * height) & (np.bincount(line_of, size) < 0.8 * height**2)
    line_of = without_scraps(line_of, scrap, first[touching], second[touching])
    same = line_of[first] == line_of[second]
    unit = heights.clip(0.55 * height, 3 * height)[line_of]
    word = merge(first[same], second[same], (distance / unit[first])[same], size / unit**2, line_of)[piece]
    lines: dict[int, list[Patch]] = {}
    for pixels in members(word.astype(np.min_scalar_type(len(size)))):
        patch = patch_of(rows[pixels], columns[pixels])
        if max(patch.mask.shape) >= 0.35 * height and len(pixels) >= 0.025 * height**2:
            lines.setdefault(int(line_of[piece[pixels[0]]]), []).append(patch)
    ordered = (sorted(words, key=lambda word: word.x) for words in lines.values())
    return sorted(ordered, key=lambda words: sum(word.y + len(word.mask) / 2 for word in words) / len(words))


def line_heights(rows: np.ndarray, columns: np.ndarray, line: np.ndarray, count: int, height: float) -> np.ndarray:
    """Each line's own text height, from how far its ink spreads about its local middle."""
    of, _, stretch = distinct_pairs(line, columns // max(1, round(6 * height)))
    ink, total = np.bincount(stretch), np.bincount(stretch, rows)
    scatter = np.bincount(stretch, np.square(rows, dtype=float)) - total**2 / ink
    deviation = np.sqrt(np.bincount(of, scatter, count).clip(0) / np.bincount(of, ink, count).clip(1))
    return 3.6 * deviation


def without_scraps(line_of: np.ndarray, scrap: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give each piece of a scrap line, such as a row of letter tops, to the nearest real line it is paired with."""
    this, other = np.c_[first, second].ravel(), np.c_[second, first].ravel()
    moves = np.flatnonzero(scrap[line_of[this]] & ~scrap[line_of[other]])
    moves = moves[np.unique(this[moves], return_index=True)[1]]
    moved = line_of.copy()
    moved[this[moves]] = line_of[other[moves]]
    return moved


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


def threshold(gaps: np.ndarray, fewest: int, otherwise: float) -> float:
    """The widest gap inside a word, if there are enough gaps to tell."""
    if len(gaps) < fewest:
        return otherwise
    # A few very wide gaps would form a cluster of their own.
    widest = min(1.2, np.sort(gaps)[int(0.93 * len(gaps))])
    return min(max(two_means(np.minimum(gaps, widest)), THRESHOLDS[0]), THRESHOLDS[1])


def merge(first: np.ndarray, second: np.ndarray, gap: np.ndarray, size: np.ndarray, line: np.ndarray) -> np.ndarray:
    """Each piece's word, from the gaps between pairs of pieces in rising order. Lengths are in text heights."""
    # Only the spanning tree's edges are gaps; the others pass round a nearer piece.
    tree = Groups(size)
    spanning = np.array([tree.join(*pair) for pair in zip(first.tolist(), second.tolist())], bool)
    first, second, gap = first[spanning], second[spanning], gap[spanning]
    telling = np.minimum(size[first], size[second]) > MARK / 2
    in_block = threshold(gap[telling], 8, 0.5)
    limit = np.empty(len(gap))
    for edges in members(line[first]):
        limit[edges] = threshold(gap[edges[telling[edges]]], 20, in_block)
    words = Groups(size)
    for one, other, inside, near in zip(first.tolist(), second.tolist(), (gap <= limit).tolist(), (gap < 1).tolist()):
        if inside or (near and min(words.size[words.root(one)], words.size[words.root(other)]) < MARK):
            words.join(one, other)
    return np.array([words.root(item) for item in range(len(size))])


def patch_of(rows: np.ndarray, columns: np.ndarray) -> Patch:
    left, top = int(columns.min()), int(rows.min())
    mask = np.zeros((rows.max() - top + 1, columns.max() - left + 1), bool)
    mask[rows - top, columns - left] = True
    return Patch(left, top, mask)
