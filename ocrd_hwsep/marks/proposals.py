"""Stamps and signatures: the net proposes, and trees decide."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.patch import Patch
from ..arrays.raster import morph
from ..layout import HAND, MARKS, NOWHERE, PRINT, Mark
from ..learn.classifier import Classifier
from ..learn.yes_no import chances
from ..net.close_look import ANSWERS, Look, window_round
from ..net.field import Field
from ..net.outputs import AREAS, OF_HAND, OF_STAMP
from . import columns as seen

# A faint mark shows at the first level; marks that touch come apart above. A signature's area is the wider.
LEVELS = {"stamp": (0.2, 0.55), "signature": (0.45, 0.75, 0.93)}
# What a judge is told of each reading, as in format 2: the first level, a higher one, or the ink.
WAYS = {kind: (0, *[1] * len(levels[1:]), 2) for kind, levels in LEVELS.items()}
NAMED = 0.2  # the mean of the area, from which joined handwriting may be a signature
WORTHWHILE = (0.3, 0.5)  # the area's mean and peak; at most 3 of 364 true proposals in training lie below
FEWEST_CELLS = 30
MOST = 15  # proposals from one reading
MOST_WINDOWS = 2  # for each kind on a page
SAME_PLACE = 0.4  # of their union, that the boxes of two proposals share
SURE = 0.9  # above this, chances say nothing of the outline
SEEN = ("reading", *seen.NAMES)
NAMES = (*SEEN, "looked", "close", "close_hand")


class Proposals(NamedTuple):
    polygons: list[np.ndarray]  # in pixels of the image
    columns: np.ndarray


def propose(field: Field, kind: str, text_height: float) -> Proposals:
    """`text_height` is in pixels of the image."""
    area, polygons, rows = cv2.blur(field.areas[AREAS.index(kind)], (3, 3)), [], []
    for way, likely in zip(WAYS[kind], readings(field, kind, area, text_height * field.scale)):
        if not likely.any():
            continue
        found = Components(likely)
        largest = np.argsort(-found.stats[1:, 4], kind="stable")[:MOST] + 1
        labels = found.labels()
        for number in largest[found.stats[largest, 4] >= FEWEST_CELLS]:
            left, top, width, tall = found.stats[number, :4].tolist()
            own = Patch(left, top, labels[top : top + tall, left : left + width] == number)
            if (sure := area[own.window][own.mask]).mean() > WORTHWHILE[0] and sure.max() > WORTHWHILE[1]:
                hull = hull_of(own.mask)
                polygons.append(outline(hull + (left, top), field.scale))
                rows.append([way, *seen.columns(area, field, own, hull, text_height * field.scale)])
    return Proposals(polygons, np.array(rows, np.float32).reshape(-1, len(SEEN)))


def readings(field: Field, kind: str, area: np.ndarray, unit: float) -> list[np.ndarray]:
    """Masks whose parts could be marks: the area at each level, and the ink of the mark's kind, joined up."""
    if area.max() <= WORTHWHILE[1]:
        return []
    if kind == "stamp":
        ink = morph(field.kinds[OF_STAMP] > 0.4, cv2.MORPH_CLOSE, 2.5 * unit, 1.5 * unit)
        return [
            *(morph(area > level, cv2.MORPH_CLOSE, 3, 3) for level in LEVELS[kind]),
            morph(ink, cv2.MORPH_OPEN, 3, 3),
        ]
    # A signature's area spreads over the paper round it, and may miss a part of the name.
    by_hand = morph(field.kinds[OF_HAND] > 0.35, cv2.MORPH_CLOSE, 2.5 * unit, 1)
    near = morph(by_hand, cv2.MORPH_DILATE, 3, 3)
    names = Components(by_hand).labels()
    signed = np.bincount(names[by_hand], area[by_hand], names.max() + 1) > NAMED * np.bincount(names.ravel())
    return [*(morph(near & (area > level), cv2.MORPH_CLOSE, 2.5 * unit, 3) for level in LEVELS[kind]), signed[names]]


def hull_of(cells: np.ndarray) -> np.ndarray:
    edges = cv2.findContours(cells.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return cv2.convexHull(np.concatenate(edges))


def outline(hull: np.ndarray, scale: float) -> np.ndarray:
    """Round the cells of a convex hull, in pixels of the image."""
    corners = np.int32(hull + [(0, 0), (0, 1), (1, 0), (1, 1)]).reshape(-1, 2)
    return np.rint(cv2.approxPolyDP(cv2.convexHull(corners), 0.5, True).reshape(-1, 2) / scale).astype(np.int32)


def boxes_round(polygons: list[np.ndarray]) -> np.ndarray:
    return np.array([(*points.min(axis=0), *points.max(axis=0) + 1) for points in polygons], float).reshape(-1, 4)


def overlaps(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each pair of boxes what they share, as a part of their union and of the smaller."""
    sides = np.minimum(first[:, None, 2:], second[:, 2:]) - np.maximum(first[:, None, :2], second[:, :2])
    shared = sides.clip(0).prod(axis=2)
    one, other = (first[:, 2:] - first[:, :2]).prod(axis=1)[:, None], (second[:, 2:] - second[:, :2]).prod(axis=1)
    return shared / (one + other - shared), shared / np.minimum(one, other)


def accepted(boxes: np.ndarray, chance: np.ndarray) -> list[int]:
    """The likely proposals, the likeliest first. Of several for one mark only that, or the tightest sure one."""
    covered, kept = overlaps(boxes, boxes)[1], list[int]()
    order = np.lexsort(((boxes[:, 2:] - boxes[:, :2]).prod(axis=1), -np.minimum(chance, SURE)))
    for number in order[: np.count_nonzero(chance >= 0.5)].tolist():
        if not (covered[number, kept] > 0.6).any():
            kept.append(number)
    return kept


def looked_at(boxes: np.ndarray, columns: np.ndarray) -> list[int]:
    """The proposals that get a close look: the net's likeliest, and one for each place."""
    shared, kept = overlaps(boxes, boxes)[0], list[int]()
    for number in np.argsort(-columns[:, SEEN.index("area_upper_quartile")], kind="stable").tolist():
        if len(kept) < MOST_WINDOWS and not (shared[number, kept] > SAME_PLACE).any():
            kept.append(number)
    return kept


def with_answers(
    kind: str, boxes: np.ndarray, columns: np.ndarray, chosen: list[int], answers: np.ndarray
) -> np.ndarray:
    """The columns, and what the close look said at each proposal's place; 0 where it took none."""
    shared = np.c_[np.full(len(boxes), SAME_PLACE), overlaps(boxes, boxes[chosen])[0]]
    by_hand = answers[:, HAND] - np.logaddexp(answers[:, PRINT], answers[:, NOWHERE])
    said = np.c_[np.ones(len(chosen)), answers[:, ANSWERS.index(kind)], by_hand]
    return np.hstack([columns, np.vstack([np.zeros(3), said])[shared.argmax(axis=1)]], dtype=np.float32)


def find_marks(
    field: Field, text_height: float, judges: Mapping[str, Classifier], look: Look | None = None
) -> list[Mark]:
    marks = []
    for kind in (kind for kind in MARKS if kind in judges):
        polygons, columns = propose(field, kind, text_height)
        boxes, chosen, answers = boxes_round(polygons), list[int](), np.zeros((0, len(ANSWERS)))
        if look:
            chosen = looked_at(boxes, columns)
            answers = look([window_round(box) for box in boxes[chosen]])
        chance = chances(judges[kind], with_answers(kind, boxes, columns, chosen, answers))
        marks += [Mark(kind, float(chance[n]), polygons[n]) for n in accepted(boxes, chance)]
    return marks
