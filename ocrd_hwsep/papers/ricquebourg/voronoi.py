"""Words from the distances between Voronoi neighbours, with a threshold found by 2-means."""

import numpy as np

from ...arrays.compiled import compiled
from ...arrays.patch import Patch, patches_of
from ...arrays.raster import distinct_pairs, members
from .chamfer import nearest_seeds

CELLS = 9  # to a text height, in the tessellation
MARK = 0.1  # of a text height squared: so little ink is an accent or a comma, and joins the nearest word
THRESHOLDS = (0.28, 0.9)  # in text heights: a block of one word, or of single letters, has no two kinds of gap


def group_words(
    rows: np.ndarray, columns: np.ndarray, component: np.ndarray, line: np.ndarray, height: float
) -> list[list[Patch]]:
    """Group ink pixels, whose component and line (0 for none) are known, into lines of words."""
    if not line.all():
        kept = line > 0
        rows, columns, component, line = rows[kept], columns[kept], component[kept], line[kept]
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
    word = merge(first[same], second[same], (distance / unit[first])[same], size / unit**2, line_of)
    roots, word = np.unique(word, return_inverse=True)
    inks = np.bincount(word, size).tolist()
    lines: dict[int, list[Patch]] = {}
    for patch, ink, number in zip(patches_of(rows, columns, word.take(piece)), inks, line_of[roots].tolist()):
        if max(patch.mask.shape) >= 0.35 * height and ink >= 0.025 * height**2:
            lines.setdefault(number, []).append(patch)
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
    this, other = np.ravel((first, second), "F"), np.ravel((second, first), "F")
    moves = np.flatnonzero(scrap[line_of[this]] & ~scrap[line_of[other]])
    moves = moves[np.unique(this[moves], return_index=True)[1]]
    moved = line_of.copy()
    moved[this[moves]] = line_of[other[moves]]
    return moved


def neighbours(rows: np.ndarray, columns: np.ndarray, piece: np.ndarray, step: int) -> tuple[np.ndarray, ...]:
    """The pairs of pieces whose Voronoi cells touch, and the least distance between each pair, in rising order."""
    seeds = np.zeros((rows.max() // step + 1, columns.max() // step + 1), np.int32)
    seeds.ravel()[rows // step * seeds.shape[1] + columns // step] = piece + 1
    owner, distance = nearest_seeds(seeds)
    owner, distance = (owner - 1).ravel(), distance.ravel()
    width = seeds.shape[1]
    beside = np.flatnonzero(owner[:-1] != owner[1:])
    beside = beside[beside % width != width - 1]
    above = np.flatnonzero(owner[:-width] != owner[width:])
    here, there = np.concatenate([beside, above]), np.concatenate([beside + 1, above + width])
    one, other = owner.take(here), owner.take(there)
    first, second, pair = distinct_pairs(np.minimum(one, other), np.maximum(one, other))
    least = np.full(len(first), np.inf, np.float32)
    np.minimum.at(least, pair, distance.take(here) + distance.take(there) + 1)
    order = np.argsort(least, kind="stable")
    return first[order], second[order], least[order] * step


def two_means(values: np.ndarray) -> float:
    """The threshold halfway between the centres of the best split of `values` into two clusters."""
    values = np.sort(values)
    below = np.arange(1, len(values))
    total = np.cumsum(values)
    low, high = total[:-1] / below, (total[-1] - total[:-1]) / below[::-1]
    best = np.argmax(below * below[::-1] * np.square(high - low))
    return float(low[best] + high[best]) / 2


def join(first: np.ndarray, second: np.ndarray, size: np.ndarray, small: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join pairs of pieces in turn, each if one of its two groups has less ink than its value of `small`.

    Returns each piece's group, as one of its pieces, and which pairs joined two groups.
    """
    group, joined = np.arange(len(size)), np.zeros(len(first), bool)
    _union_find(first, second, small, size.astype(float), group, joined)
    while not np.array_equal(group, above := group[group]):
        group = above
    return group, joined


@compiled("intp[:], intp[:], f8[:], f8[:], intp[:], b1[:]")
def _union_find(
    first: np.ndarray, second: np.ndarray, small: np.ndarray, size: np.ndarray, parent: np.ndarray, joined: np.ndarray
) -> None:
    for pair in range(len(first)):
        one, other = first[pair], second[pair]
        while parent[one] != one or parent[other] != other:
            parent[one], parent[other] = parent[parent[one]], parent[parent[other]]
            one, other = parent[one], parent[other]
        if one != other and min(size[one], size[other]) < small[pair]:
            parent[other], joined[pair] = one, True
            size[one] += size[other]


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
    spanning = join(first, second, size, np.full(len(gap), np.inf))[1]
    first, second, gap = first[spanning], second[spanning], gap[spanning]
    telling = np.minimum(size[first], size[second]) > MARK / 2
    in_block = threshold(gap[telling], 8, 0.5)
    limit = np.empty(len(gap))
    for edges in members(line[first]):
        limit[edges] = threshold(gap[edges[telling[edges]]], 20, in_block)
    return join(first, second, size, np.where(gap <= limit, np.inf, MARK * (gap < 1)))[0]
