"""Text of several sizes in one block: strings of letters, each found at its own scale, and set apart if they differ.

A box is a row of left, top, right and bottom. The components' boxes are sorted by their tops.
"""

from bisect import bisect_left

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import members, weighted_quantile
from ....clean.height import SMALLEST

SMALL, LARGE = 0.64, 2.3  # text heights: strings under the first or over the second cannot share the block's scale
LOW = 1.3  # text heights: taller components stay out of small strings, which they would tie together
TALLER, TALLEST = 1.8, 6  # in heights of a line's low letters: how tall its other letters may be
REACH = 14  # and how far off they may stand
FEWEST = 3  # components in a string of small letters


def other_sizes(ink: np.ndarray, height: float) -> list[tuple[Patch, float]]:
    """The passages of a block that are written much smaller or larger than the rest, each with its text height."""
    marks = Components(ink)
    if len(marks) < 2:
        return []
    order = np.argsort(marks.stats[1:, 1], kind="stable")
    boxes, area = boxes_of(marks.stats)[order], marks.stats[1:, 4][order]
    passages, passage_of = [], np.zeros(len(marks) + 1, np.int32)
    for found in (small_strings(boxes, area, height), large_strings(boxes, area, height)):
        if not found:
            continue
        spans, size = np.array([span for span, _ in found]), np.array([size for _, size in found])
        unit = size.clip(max=height)
        for group in members(touching(spans + np.outer(unit, (-3, -1.5, 3, 1.5)), (height / 4, height / 4))):
            own = np.concatenate([rest_of_line(boxes, spans[one], unit[one]) for one in group])
            own = own[passage_of[order[own] + 1] == 0]
            if len(own):
                usual = weighted_quantile(size[group], spans[group, 2] - spans[group, 0])
                passages.append((span_of(boxes[own]), usual))
                passage_of[order[own] + 1] = len(passages)
    labels = marks.labels() if passages else ink
    return [
        (Patch(int(left), int(top), passage_of.take(labels[top:bottom, left:right]) == number), size)
        for number, ((left, top, right, bottom), size) in enumerate(passages, 1)
    ]


def boxes_of(stats: np.ndarray) -> np.ndarray:
    return np.hstack([stats[1:, :2], stats[1:, :2] + stats[1:, 2:4]]).astype(np.int64)


def span_of(boxes: np.ndarray) -> np.ndarray:
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def band(boxes: np.ndarray, top: float, bottom: float) -> slice:
    """The boxes that begin between two rows."""
    return slice(bisect_left(boxes[:, 1], top), bisect_left(boxes[:, 1], bottom))


def touching(boxes: np.ndarray, cell: tuple[float, float]) -> np.ndarray:
    """The group of each box, numbered without gaps, when boxes that meet on a grid of such cells are joined."""
    origin = boxes[:, :2].min(axis=0)
    (left, top), (right, bottom) = (((corner - origin) / cell).astype(int).T for corner in (boxes[:, :2], boxes[:, 2:]))
    # Summing up these marks paints every box at once.
    corners = np.zeros((bottom.max() + 2, right.max() + 2), np.float32)
    for rows, sign in ((top, 1), (bottom + 1, -1)):
        np.add.at(corners, (rows, left), np.float32(sign))
        np.add.at(corners, (rows, right + 1), np.float32(-sign))
    covered = cv2.integral(corners, sdepth=cv2.CV_32F)[1:, 1:] > 0.5
    return cv2.connectedComponents(covered.view(np.uint8), connectivity=4)[1][top, left] - 1


def strings(boxes: np.ndarray, height: float) -> np.ndarray:
    """Each component's string: it reaches sideways, at half its height, about as far as it is tall."""
    left, top, right, bottom = boxes.T
    middle, tall = (top + bottom) / 2, (bottom - top).clip(max=1.5 * height)
    bars = np.column_stack([left - 0.8 * tall, middle - 0.15 * tall, right + 0.8 * tall, middle + 0.15 * tall])
    return touching(bars, (max(2, height / 6), max(1, height / 12)))


def small_strings(boxes: np.ndarray, area: np.ndarray, height: float) -> list[tuple[np.ndarray, float]]:
    """The box and the size of each line of small letters."""
    low = np.flatnonzero(boxes[:, 3] - boxes[:, 1] < LOW * height)
    if len(low) < FEWEST:
        return []
    width, tall = (boxes[low, 2:] - boxes[low, :2]).T
    string = strings(boxes[low], height)
    along = np.bincount(string, width)
    small = np.bincount(string, width * (tall < SMALL * height)) > 0.7 * along
    small &= (np.bincount(string, tall >= SMALLEST) >= FEWEST) & (along**2 > 3.5 * np.bincount(string, width * tall))
    chosen, found = np.flatnonzero(small[string]), []
    for parts in (chosen[group] for group in members(string[chosen])):
        size, letters = weighted_quantile(tall[parts], width[parts]), boxes[low[parts]]
        near = band(boxes, letters[0, 1] - TALLEST * size, letters[:, 3].max() + size)
        if is_line(letters, area[low[parts]].sum(), size, boxes[near], area[near]):
            found.append((span_of(letters), size))
    return found


def large_strings(boxes: np.ndarray, area: np.ndarray, height: float) -> list[tuple[np.ndarray, float]]:
    """The box and the size of each heading or signature. An initial, or touching lines, have text beside them."""
    width, tall = (boxes[:, 2:] - boxes[:, :2]).T
    if tall.max() <= LARGE * height:
        return []
    string = strings(boxes, LARGE * height)
    large = np.bincount(string, width * (tall > LARGE * height)) > 0.6 * np.bincount(string, width)
    chosen, found = np.flatnonzero(large[string]), []
    for parts in (chosen[group] for group in members(string[chosen])):
        size, span = weighted_quantile(tall[parts], width[parts]), span_of(boxes[parts])
        near = band(boxes, span[1] - size, span[3])
        beside = ink_within(boxes[near], area[near], span + height * np.array((-6, 0, 6, 0)))
        if span[2] - span[0] >= 2.5 * size and beside[tall[near] < 0.5 * size].sum() < 0.35 * area[parts].sum():
            found.append((span, size))
    return found


def ink_within(boxes: np.ndarray, area: np.ndarray, zone: np.ndarray) -> np.ndarray:
    """About how much of each component's ink lies in a box."""
    shared = (np.minimum(boxes[:, 2:], zone[2:]) - np.maximum(boxes[:, :2], zone[:2])).clip(0)
    return area * (shared / (boxes[:, 2:] - boxes[:, :2])).prod(axis=1)


def is_line(letters: np.ndarray, ink: int, size: float, others: np.ndarray, area: np.ndarray) -> bool:
    """Whether a string is a line in itself, and not specks, accents, or low letters in a larger line."""
    left, top, right, bottom = span = span_of(letters)
    letters = letters[np.argsort(letters[:, 0])]
    width, tall = (letters[:, 2:] - letters[:, :2]).T
    whole = (tall >= max(SMALLEST, 0.7 * size)) & (width < 10 * tall)
    if whole.sum() < FEWEST or right - left < 6 * size or width[whole].sum() < 0.45 * (right - left):
        return False
    # Many letters on one baseline are type, whatever stands beside them.
    level = np.count_nonzero(np.abs(np.diff(letters[whole, 3])) <= max(1, 0.08 * size))
    taller, middle, reach = (others[:, 3] - others[:, 1]) / size, (top + bottom) / 2, REACH * size
    beside = ((others[:, :2] < (right + reach, middle)) & (others[:, 2:] > (left - reach, middle))).all(axis=1)
    if (beside & (taller > TALLER) & (taller < TALLEST)).any() and level < max(12, 0.6 * whole.sum()):
        return False
    near = ink_within(others, area, span + size * np.array((-1, -0.3, 1, 0.3)))
    return bool(near[(taller > 2.5) & (taller < TALLEST)].sum() < 0.35 * ink)


def rest_of_line(boxes: np.ndarray, span: np.ndarray, size: float) -> np.ndarray:
    """The components of a string, and those in its rows that follow on: accents, and words with taller letters."""
    rows = band(boxes, span[1] - 0.6 * size, span[3] + 0.6 * size)
    level = rows.start + np.flatnonzero(boxes[rows, 3] <= span[3] + 0.6 * size)
    level = level[np.argsort(boxes[level, 0])]
    left, right = boxes[level, 0], boxes[level, 2]
    run = np.append(0, np.cumsum(left[1:] - np.maximum.accumulate(right)[:-1] > 3 * size))
    return level[np.isin(run, run[(left < span[2]) & (right > span[0])])]
