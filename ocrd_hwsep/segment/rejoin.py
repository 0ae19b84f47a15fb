"""Mending lines that were taken apart by size or kind, as an italic word or a tall letter can cause."""

from dataclasses import replace

import numpy as np

from ..arrays.raster import members
from ..pagemap.graph import HAND, PRINT
from .page import Row

GAP, STEP = 1.3, 0.4  # in the size of their letters: how far apart two parts may be along their line, and across it
SIZES = 1.6  # by what factor their letters may differ
DEGREES = 2.5


def rejoined(rows: list[Row]) -> list[Row]:
    """Rows from different blocks of a region become one if they abut, and the map sees one kind of writing in them."""
    gone: set[int] = set()
    for region in members(np.array([row.region for row in rows], int)):
        found = [n for n in region.tolist() if rows[n].line is None]
        if len({id(rows[n].block) for n in found}) < 2:
            continue
        frame, host = rows[found[0]].block, {n: n for n in found}
        marks = [marks_of(rows[n]) for n in found]
        for first, second in near_pairs(
            [frame.from_scan(each[:, :2]) for each in marks], [each[:, 3] for each in marks]
        ):
            one, other = rows[found[first]], rows[found[second]]
            if one.block is not other.block and continues(one, other, marks[first], marks[second]):
                kept, lost = sorted((host[found[first]], host[found[second]]))
                host = {n: kept if own == lost else own for n, own in host.items()}
        for number, kept in host.items():
            if number != kept:
                rows[kept] = merged(rows[kept], rows[number])
                gone.add(number)
    rows = [row for number, row in enumerate(rows) if number not in gone]
    for number, row in enumerate(rows if gone else []):
        for word in row.words:
            word.line = number
    return rows


def marks_of(row: Row) -> np.ndarray:
    """For each word the x and y of its middle on the scan, its width, and the size of its letters."""
    x, y, width, size = np.array([(w.x, w.y + w.rows[0], w.mask.shape[1], 4 * w.rows[1] + 1) for w in row.words]).T
    return np.c_[row.block.on_scan(np.c_[x + width / 2, y]), width, size]


def near_pairs(middles: list[np.ndarray], sizes: list[np.ndarray]) -> list[list[int]]:
    """The pairs of rows that lie at about one depth."""
    top = np.array([(each[:, 1] - STEP * size).min() for each, size in zip(middles, sizes)])
    bottom = np.array([(each[:, 1] + STEP * size).max() for each, size in zip(middles, sizes)])
    return np.argwhere(np.triu((top[:, None] < bottom) & (top < bottom[:, None]), 1)).tolist()


def continues(one: Row, other: Row, these: np.ndarray, those: np.ndarray) -> bool:
    if abs(one.block.angle - other.block.angle) > DEGREES or by_hand(one) != by_hand(other):
        return False
    small, large = sorted(np.average(marks[:, 3], weights=marks[:, 2]) for marks in (these, those))
    apart = np.abs(one.block.from_scan(these[:, :2])[:, None] - one.block.from_scan(those[:, :2]))
    gap = apart[..., 0] - (these[:, 2, None] + those[:, 2]) / 2
    beside = gap < GAP * large
    # A long word's middle is surer than a comma's.
    weight = np.minimum(these[:, 2, None], those[:, 2])[beside]
    return bool(large < SIZES * small and beside.any() and apart[beside, 1] @ weight < STEP * large * weight.sum())


def by_hand(row: Row) -> bool:
    return bool(sum(w.sums.ink * (w.seen[HAND] - w.seen[PRINT]) for w in row.words if w.seen is not None) > 0)


def merged(one: Row, other: Row) -> Row:
    """In the frame of the row that has more words."""
    host, guest = (one, other) if len(one.words) >= len(other.words) else (other, one)
    half = np.array([word.mask.shape[::-1] for word in guest.words]) / 2
    corners = host.block.from_scan(guest.block.on_scan(half + [(word.x, word.y) for word in guest.words])) - half
    for word, (x, y) in zip(guest.words, np.rint(corners).astype(int).tolist()):
        word.x, word.y = x, y
    return replace(host, words=sorted(host.words + guest.words, key=lambda word: word.x))
