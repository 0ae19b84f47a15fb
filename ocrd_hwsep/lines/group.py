"""Lines to blocks, and the order in which both are read."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..arrays.raster import members, weighted_quantile
from .neighbours import linked, pairs_within
from .order import by_columns, reading_order
from .track import UNLIKE, Track

# Lengths are in heights of a line.
ASKEW = 15  # degrees by which the lines of one block may differ
SPACE, LEADING = 1.5, 1.6  # the widest gap inside a row, and between the rows of a block
COLUMN = 10  # the narrowest column of running text
FIGURE = 3  # the longest page number or amount
FILLED = 0.6  # of its width, by the lines of running text; the items of a list are more ragged
GUTTER_ROWS = 3
TALLEST_ANSWER = 4  # times as tall as its prompt


class Block(NamedTuple):
    tracks: list[int]  # in reading order
    angle: float  # the degrees by which its lines fall to the right


def blocks_of(tracks: Sequence[Track], by_hand: np.ndarray) -> list[Block]:
    """In reading order. `by_hand` says of each track whether it looks handwritten."""
    if not tracks:
        return []
    angle, length, height = np.array([(track.angle, track.length, track.height) for track in tracks]).T
    stacked, left = np.array([track.stacked for track in tracks]), np.ones(len(tracks), bool)
    blocks: list[Block] = []
    while left.any():
        main = weighted_quantile(angle[left], length[left])
        off = np.abs((angle - main + 180) % 360 - 180)
        own = np.flatnonzero(left & ((off < ASKEW) | ((off < 3 * ASKEW) & (length < 2 * height))))
        left[own] = False
        boxes = level_boxes([tracks[number] for number in own.tolist()], main)
        blocks += [Block(own[block].tolist(), main) for block in level_blocks(boxes, by_hand[own])]
    # The page is read the way that most of it runs. What is turned against that is read where it stands.
    way = blocks[0].angle if abs(blocks[0].angle) < ASKEW or stacked[blocks[0].tracks].all() else 0
    lines = level_boxes(tracks, way)
    boxes = np.array([bulk(lines[block.tracks]) for block in blocks])
    printed = np.array([by_hand[block.tracks].mean() < 0.5 for block in blocks])
    order = reading_order(boxes)
    upright = printed & (np.abs([block.angle - way for block in blocks]) < ASKEW)
    return within_columns([blocks[number] for number in order], upright[order], lines, np.median(height))


def within_columns(blocks: list[Block], upright: np.ndarray, lines: np.ndarray, height: float) -> list[Block]:
    """The lines of `upright` print go by columns. A block that a heading or a stray line ties to two is cut."""
    lines = lines.copy()
    for tracks, _ in blocks:
        # A heading stands at an end of its block. A line between that reaches across the gutter has only strayed.
        lines[tracks[1:-1], ::2] = lines[tracks[1:-1], ::2].clip(*bulk(lines[tracks])[::2])
    parts = [
        (number, tracks)
        for number, block in enumerate(blocks)
        for tracks in ([[track] for track in block.tracks] if upright[number] else [block.tracks])
    ]
    boxes, printed = np.array([bulk(lines[tracks]) for _, tracks in parts]), upright[[number for number, _ in parts]]
    parts = [parts[place] for place in by_columns(boxes, printed, [*range(len(parts))], height)]
    runs = groupby(parts, key=lambda part: part[0])
    return [Block([track for _, tracks in run for track in tracks], blocks[number].angle) for number, run in runs]


def level_boxes(tracks: Sequence[Track], angle: float) -> np.ndarray:
    """Left, top, right and bottom, on a page that is turned until lines of this angle are level."""
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    ends = np.array([track.middle[[0, -1]] for track in tracks]) @ [(cosine, -sine), (sine, cosine)]
    half = np.array([track.height for track in tracks]) / 2
    # A line that sags is no taller for it, but one that runs another way is.
    extent = np.abs(ends[:, 1] - ends[:, 0]) / 2
    steep = extent[:, 1] > extent[:, 0] / 2
    extent = np.column_stack([np.maximum(extent[:, 0], steep * half), np.maximum(steep * extent[:, 1], half)])
    return np.hstack([ends.mean(axis=1) - extent, ends.mean(axis=1) + extent])


def around(boxes: np.ndarray) -> np.ndarray:
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def bulk(boxes: np.ndarray) -> np.ndarray:
    """As `around`, without the few lines that stray into the next column."""
    strays, (_, top, _, bottom) = len(boxes) // 10, around(boxes)
    return np.array([np.sort(boxes[:, 0])[strays], top, np.sort(boxes[:, 2])[-1 - strays], bottom])


def level_blocks(boxes: np.ndarray, by_hand: np.ndarray) -> list[np.ndarray]:
    """Lines join into rows, rows into paragraphs, and the columns of a form or a list into one block."""
    if len(boxes) == 1:
        return [np.zeros(1, int)]
    height = boxes[:, 3] - boxes[:, 1]
    one, other = next_in_row(boxes, by_hand)
    gaps = np.column_stack([boxes[one, 2], boxes[one, 1], boxes[other, 0], boxes[one, 3]])
    near = gaps[:, 2] - gaps[:, 0] < SPACE * np.minimum(height[one], height[other])
    space = (near | is_bridged(boxes, one, other)) & ~in_gutter(gaps)
    row = linked(len(boxes), one[space], other[space])
    paragraph = paragraphs(np.array([around(boxes[own]) for own in members(row)]))[row]
    tabular = in_table(paragraph, boxes, by_hand, one, other)
    block = linked(paragraph.max() + 1, paragraph[one[tabular]], paragraph[other[tabular]])[paragraph]
    same = block[one] == block[other]
    row = linked(len(boxes), one[same], other[same])
    level = np.bincount(row, boxes[:, 1] + boxes[:, 3]) / np.bincount(row)
    return [own[np.lexsort((boxes[own, 0], level[row[own]]))] for own in members(block)]


def next_in_row(boxes: np.ndarray, by_hand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lines that have another on their right, at their level; and the nearest such."""
    left, top, right, bottom = boxes.T
    middle, height = (top + bottom) / 2, bottom - top
    upper, lower = middle - height / 3, middle + height / 3
    reaches = np.column_stack([right - height / 2, upper, np.full(len(boxes), right.max()), lower])
    one, other = pairs_within(reaches, np.column_stack([left, upper, left, lower]))
    most = np.where(by_hand[one] == by_hand[other], UNLIKE, TALLEST_ANSWER)
    alike = (height[one] < most * height[other]) & (height[other] < most * height[one]) & (left[other] > left[one])
    one, other = one[alike], other[alike]
    order = np.lexsort((left[other], one))
    nearest = order[np.unique(one[order], return_index=True)[1]]
    return one[nearest], other[nearest]


def is_bridged(boxes: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Which neighbours in a row have a line across their gap both above and below, as in a paragraph."""
    left, top, right, bottom = boxes.T
    gap_end = np.full(len(boxes), np.inf)
    gap_end[one] = left[other]
    line, near = pairs_within(boxes + np.outer(GUTTER_ROWS * (bottom - top), (0, -1, 0, 1)), boxes)
    across, above = (left[near] < right[line]) & (right[near] > gap_end[line]), top[near] < top[line]
    return np.isin(one, np.intersect1d(line[across & above], line[across & ~above]))


def in_gutter(gaps: np.ndarray) -> np.ndarray:
    """Which gaps stand in a column of gaps. A space in a headline may happen to lie above one."""
    height = gaps[:, 3] - gaps[:, 1]
    one, other = pairs_within(gaps + np.outer(GUTTER_ROWS * height, (0, -1, 0, 1)), gaps)
    return np.bincount(one[height[one] < UNLIKE * height[other]], minlength=len(gaps)) >= GUTTER_ROWS - 1


def paragraphs(rows: np.ndarray) -> np.ndarray:
    """A group for each row. Close rows share one, but a heading or a footer does not join the columns that it spans."""
    left, top, right, bottom = rows.T
    height, width = bottom - top, right - left
    one, other = pairs_within(rows + np.outer(LEADING * height, (0, -1, 0, 1)), rows)
    gap = np.maximum(top[other] - bottom[one], top[one] - bottom[other])
    close = gap < LEADING * np.minimum(height[one], height[other])
    one, other = one[close], other[close]
    side = 2 * one + (top[other] > top[one])
    column = width[other] > np.maximum(0.15 * width[one], 0.7 * COLUMN * height[other])
    first_end, last_start = np.full(2 * len(rows), np.inf), np.full(2 * len(rows), -np.inf)
    np.minimum.at(first_end, side[column], right[other[column]])
    np.maximum.at(last_start, side[column], left[other[column]])
    spans = first_end < last_start
    joins = ~spans[side] & ~spans[2 * other + (top[one] > top[other])]
    return linked(len(rows), one[joins], other[joins])


def in_table(
    paragraph: np.ndarray, boxes: np.ndarray, by_hand: np.ndarray, one: np.ndarray, other: np.ndarray
) -> np.ndarray:
    """Which neighbours in a row are read one after the other: their paragraphs keep step, and are no two columns."""
    count, width = np.bincount(paragraph), boxes[:, 2] - boxes[:, 0]
    length = np.bincount(paragraph, width / (boxes[:, 3] - boxes[:, 1])) / count
    written = np.bincount(paragraph, by_hand) / count > 0.5
    first, second = paragraph[one], paragraph[other]
    # Figures are lower than the lines beside them, so their column may have fallen into several paragraphs.
    beside = np.where(length[second] < FIGURE, -1, second)
    _, pair, shared = np.unique(first * (len(count) + 1) + beside, return_inverse=True, return_counts=True)
    rows = np.minimum(count[first], count[second])
    shorter, longer = np.sort([length[first], length[second]], axis=0)
    verses = (shorter > COLUMN / 2) & (longer < 1.5 * shorter) & (rows > GUTTER_ROWS)
    columns = ((shorter > COLUMN) | verses) & (written[first] == written[second])
    # Beside running text stand notes, which are few. Other columns belong together if the shorter keeps step.
    measure = np.array([np.ptp(boxes[own, ::2]) for own in members(paragraph)])
    running = (length > COLUMN) & (np.bincount(paragraph, width) / count > FILLED * measure)
    for own, neighbour in (first, second), (second, first):
        answers = written[own] & ~written[neighbour]
        rows = np.maximum(rows, count[own] * (running[own] & ~answers))
    return ~columns & (shared[pair] >= 0.5 * rows)
