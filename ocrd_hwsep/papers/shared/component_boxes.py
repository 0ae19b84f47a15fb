"""What the segmenters that group connected components share. A box is a row of left, top, right and bottom."""

import numpy as np
import shapely

from ...arrays.patch import Patch
from ...arrays.raster import components, members

MARK, COMMA = (0.9, 0.45), (0.5, 0.8)  # width and height, in text heights, that dots and accents, or commas, stay under
LINE_GAP = 3  # text heights: a wider gap ends a line


def component_boxes(ink: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The label image, and the box of each component. Component n has label n + 1."""
    labels, stats = components(ink)
    return labels, np.hstack([stats[1:, :2], stats[1:, :2] + stats[1:, 2:4]]).astype(np.int64)


def enclosing(boxes: np.ndarray, group: np.ndarray) -> np.ndarray:
    """The box around each group; groups are numbered without gaps."""
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order], prepend=-1))
    return np.hstack([np.minimum.reduceat(boxes[order, :2], starts), np.maximum.reduceat(boxes[order, 2:], starts)])


def close_pairs(boxes: np.ndarray, across: float, down: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pairs of boxes with no more than these gaps, in both orders, and their gaps in x and y.

    Boxes that share rows have a negative gap in y: minus the number of those rows.
    """
    reach = boxes + np.array([-across, -down, across, down])
    first, second = shapely.STRtree(shapely.box(*boxes.T)).query(shapely.box(*reach.T))
    first, second = first[first != second], second[first != second]
    gaps = np.maximum(boxes[first, :2], boxes[second, :2]) - np.minimum(boxes[first, 2:], boxes[second, 2:])
    return first, second, gaps


def nearest(first: np.ndarray, distance: np.ndarray, eligible: np.ndarray) -> np.ndarray:
    """The index of each box's nearest eligible pair, for the boxes that have one."""
    pairs = np.flatnonzero(eligible)
    pairs = pairs[np.lexsort((distance[pairs], first[pairs]))]
    return pairs[np.diff(first[pairs], prepend=-1) > 0]


def linked(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The group of each of `count` things, when each `first` is linked to its `second`."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    return connected_components(coo_matrix((np.ones(len(first)), (first, second)), (count, count)), directed=False)[1]


def painted(labels: np.ndarray, blobs: np.ndarray) -> np.ndarray:
    """For each component, the blob it lies in, numbered without gaps. `blobs` is a mask that covers all the ink."""
    blob = np.zeros(labels.max() + 1, int)
    blob[labels[labels > 0]] = components(blobs)[0][labels > 0]
    return np.unique(blob[1:], return_inverse=True)[1]


def is_mark(boxes: np.ndarray, height: float, size: tuple[float, float] = MARK) -> np.ndarray:
    return (boxes[:, 2:] - boxes[:, :2] < np.multiply(size, height)).all(axis=1)


def with_diacritics(boxes: np.ndarray, word: np.ndarray, height: float) -> np.ndarray:
    """Each component's word, once the words that are mere marks have joined the nearest real one within reach."""
    words = enclosing(boxes, word)
    mark = is_mark(words, height) | is_mark(words, height, COMMA)
    first, second, gaps = close_pairs(boxes, height, height)
    first, second = word[first], word[second]
    pairs = nearest(first, np.hypot(*gaps.clip(min=0).T), mark[first] & ~mark[second])
    return linked(len(mark), first[pairs], second[pairs])[word]


def rows_of_words(boxes: np.ndarray, word: np.ndarray, height: float) -> np.ndarray:
    """Each component's line, for papers that know only words: neighbours that choose each other are chained."""
    word = with_diacritics(boxes, word, height)
    words = enclosing(boxes, word)
    first, second, gaps = close_pairs(words, LINE_GAP * height, 0)
    (x, y), tall = (words[:, :2] + words[:, 2:]).T / 2, words[:, 3] - words[:, 1]
    level = (-gaps[:, 1] >= 0.5 * np.minimum(tall[first], tall[second])) & (x[first] < x[second])
    distance = gaps[:, 0].clip(min=0) + 2 * np.abs(y[first] - y[second])
    pairs = np.intersect1d(nearest(first, distance, level), nearest(second, distance, level))
    return linked(len(words), first[pairs], second[pairs])[word]


def lines_of_patches(
    labels: np.ndarray, boxes: np.ndarray, word: np.ndarray, line: np.ndarray, height: float
) -> list[list[Patch]]:
    """What a segmenter returns. A word is in the line of its largest component; a stray mark is no word."""
    area, words = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1), enclosing(boxes, word)
    word_of_label = np.r_[-1, word]
    lines: dict[int, list[Patch]] = {}
    for parts, (left, top, right, bottom), stray in zip(members(word), words.tolist(), is_mark(words, height)):
        if not stray:
            mask = word_of_label[labels[top:bottom, left:right]] == word[parts[0]]
            lines.setdefault(line[parts[area[parts].argmax()]], []).append(Patch(left, top, mask))
    ordered = (sorted(patches, key=lambda patch: patch.x) for patches in lines.values())
    return sorted(ordered, key=lambda patches: sum(p.y + len(p.mask) / 2 for p in patches) / len(patches))
