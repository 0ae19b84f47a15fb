"""Mending lines that were taken apart by size or kind, as an italic word or a tall letter can cause."""

from dataclasses import replace

import numpy as np

from ..arrays.raster import members
from ..pagemap.graph import HAND, PRINT
from .page import Row

GAP, STEP = 1.3, 0.4  # in the size of their letters: how far apart two parts may be along their line, and across it
SIZES = 1.6  # by what factor their letters may differ
DEGREES = 2.5
SCRAP, BAND = 2.0, 0.8  # likewise: how wide a scrap is at most, and how far off the middle of its line


def rejoined(rows: list[Row]) -> list[Row]:
    """Rows from different blocks of a region become one if they abut, and the map sees one kind of writing in them."""
    gone: set[int] = set()
    for region in members(np.array([row.region for row in rows], int)):
        found = [n for n in region.tolist() if rows[n].line is None]
        if len({id(rows[n].block) for n in found}) < 2:
            continue
        host = {n: n for n in found}
        for first, second in links([rows[n] for n in found]):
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


def links(rows: list[Row]) -> list[tuple[int, int]]:
    """The pairs of rows that continue each other, and each scrap of print with the one line that it lies deepest in."""
    marks, written = [marks_of(row) for row in rows], [by_hand(row) for row in rows]
    pairs, scraps = [], []
    for one, other in near_pairs([rows[0].block.from_scan(each[:, :2]) for each in marks], [m[:, 3] for m in marks]):
        if rows[one].block is rows[other].block or written[one] != written[other]:
            continue
        short, long = sorted((one, other), key=lambda n: marks[n][:, 2].sum())
        if not written[one] and (depth := depth_in(rows[long], marks[long], marks[short])) < BAND:
            scraps.append((depth, short, long))
        elif continues(rows[one], rows[other], marks[one], marks[other]):
            pairs.append((one, other))
    return pairs + list({short: long for _, short, long in sorted(scraps, reverse=True)}.items())


def depth_in(line: Row, words: np.ndarray, scrap: np.ndarray) -> float:
    """How far a letter, an accent or a hyphen lies from the middle of a line, in its size. Infinite for more."""
    size = words[:, 3] @ words[:, 2] / words[:, 2].sum()
    if scrap[:, 2].sum() > min(SCRAP * size, words[:, 2].sum() / 3) or scrap[:, 3].max() > SIZES * size:
        return np.inf
    along, across = np.abs(line.block.from_scan(scrap[:, :2])[:, None] - line.block.from_scan(words[:, :2])).T
    return float(np.where(along - words[:, 2:3] / 2 < BAND * size, across, np.inf).min(axis=0).max() / size)


def marks_of(row: Row) -> np.ndarray:
    """For each word the x and y of its middle on the scan, its width, and the size of its letters."""
    x, y, width, size = np.array([(w.x, w.y + w.rows[0], w.mask.shape[1], 4 * w.rows[1] + 1) for w in row.words]).T
    return np.c_[row.block.on_scan(np.c_[x + width / 2, y]), width, size]


def near_pairs(middles: list[np.ndarray], sizes: list[np.ndarray]) -> list[list[int]]:
    """The pairs of rows that lie at about one depth."""
    top = np.array([(each[:, 1] - BAND * size).min() for each, size in zip(middles, sizes)])
    bottom = np.array([(each[:, 1] + BAND * size).max() for each, size in zip(middles, sizes)])
    return np.argwhere(np.triu((top[:, None] < bottom) & (top < bottom[:, None]), 1)).tolist()


def continues(one: Row, other: Row, these: np.ndarray, those: np.ndarray) -> bool:
    if abs(one.block.angle - other.block.angle) > DEGREES:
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
