"""Writing that must not be cut with the rest of its page: a note, a headline, a line up the margin.

Each of the ink's layers is grouped at its own text height, and a group that does not merely continue the lines beside
it becomes a passage.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.patch import Patch
from ..arrays.raster import members, morph, pixels_of, quantile, weighted_quantile
from ..clean.height import SMALLEST, text_height
from ..clean.scan import Scan
from ..pagemap.graph import HAND, PRINT
from .directions import CLEARLY_HANGING, hanging, in_step, slant
from .ink_layers import DOWNWARD, HEADLINE, MAIN, OBLIQUE, OTHER_KIND, UPWARD, layers
from .sizes import boxes_of, touching
from .voronoi import patch_of

TURN = {UPWARD: -90.0, DOWNWARD: 90.0}  # degrees by which a layer's lines fall to the right
REACH = (1.6, 0.35)  # in a layer's text heights: how far its marks reach along and across their lines
ROW = 10  # text heights to each side, in which a table's row is looked for
SLANTED = 8  # degrees
WAVERING = 0.2  # a map that gives so much to the less likely kind does not know the page's script


@dataclass(eq=False)
class Passage(Patch):
    """Ink of the scan, with its own text height and the degrees by which its lines fall to the right."""

    height: float
    angle: float


def find_passages(scan: Scan) -> list[Passage]:
    if scan.map is None:
        return []
    marks = Components(scan.ink)
    rows, columns, component = marks.pixels()
    if not len(rows):
        return []
    cell = scan.cells_at(rows, columns)
    layer, passages = layers(scan, marks, cell, component), []
    printed, written = (scan.map.kinds[kind].take(cell[::5]) for kind in (PRINT, HAND))
    if np.minimum(printed, written).sum() > WAVERING * (printed + written).sum():
        layer[~np.isin(layer, [*TURN, OBLIQUE])] = MAIN
    for number in np.flatnonzero(np.bincount(layer)[1:]) + 1:
        own = patch_of(rows[layer == number], columns[layer == number])
        for group in groups(own, scan.text_height, int(number)):
            if number in (OTHER_KIND, HEADLINE) and not is_one_kind(group, scan):
                continue
            if number in TURN and ends_lines(group, scan):
                continue
            turn = way_up(group, TURN[int(number)], scan) if number in TURN else 0.0
            passage = measured(group, surest(group, scan), scan.text_height, turn)
            if passage and stands_apart(passage, scan, headline=number == HEADLINE):
                passages.append(passage)
    return passages


def groups(layer: Patch, page_height: float, number: int) -> list[Patch]:
    """The marks of a layer that lie close together, by their own size."""
    marks, sideways = Components(layer.mask), number in TURN
    boxes = boxes_of(marks.stats)
    width, tall = (boxes[:, 2:] - boxes[:, :2]).T[:: -1 if sideways else 1]
    size = np.maximum(tall, weighted_quantile(tall, width)).clip(0.7 * page_height, None)
    size = np.minimum(size, 1.4 * max(weighted_quantile(tall, width), page_height))
    reach = np.outer(size, (1, 1) if number == OBLIQUE else REACH[:: -1 if sideways else 1])
    if number == HEADLINE:  # lines of display type differ in size, so each is a group with its dots
        reach[:, 0] = 1.3 * np.maximum(tall, 0.5 * page_height)
        reach[:, 1] = np.where(tall > 0.45 * np.median(tall), -0.3 * tall, 1.5 * tall)
    group = np.r_[0, touching(boxes + np.c_[-reach, reach], (page_height / 6, page_height / 6))]
    rows, columns, component = marks.pixels()
    return [patch_of(rows[own] + layer.y, columns[own] + layer.x) for own in members(group[component])]


def ends_lines(group: Patch, scan: Scan) -> bool:
    """The map can take a column of figures for a line on its side."""
    reach = round(ROW * scan.text_height)
    left = max(0, group.x - reach)
    near = scan.ink[group.window[0], left : group.window[1].stop + reach]
    own = np.zeros_like(near)
    own[:, group.x - left :][:, : group.mask.shape[1]] = group.mask
    return in_step(own, near & ~own, scan.text_height, 0.5)


def way_up(group: Patch, turn: float, scan: Scan) -> float:
    """The map tells up from down only faintly. On a page whose letters stand, a note's letters do not clearly hang."""
    level = np.ascontiguousarray(np.rot90(group.mask, round(turn / 90)))
    hangs = hanging(level, letter_height(level, scan.text_height)) > CLEARLY_HANGING
    return -turn if hangs and hanging(scan.ink, scan.text_height) < -CLEARLY_HANGING else turn


def is_one_kind(group: Patch, scan: Scan) -> bool:
    """Where the map wavers, as over an unfamiliar script, lines must not be taken apart."""
    assert scan.map
    rows, columns = pixels_of(group.mask)
    cell = scan.cells_at(rows[::3] + group.y, columns[::3] + group.x)
    fewer, more = sorted(scan.map.kinds[kind].take(cell).mean() for kind in (PRINT, HAND))
    return bool(more > 0.3 and more > 2.3 * fewer)


def surest(group: Patch, scan: Scan) -> np.ndarray:
    """The ink that is most clearly writing: a scrap of a picture or of the leaf's edge must not set the size."""
    assert scan.map
    (rows, columns), mask = pixels_of(group.mask), group.mask.copy()
    likely = scan.map.writing.take(scan.cells_at(rows + group.y, columns + group.x))
    mask[rows, columns] = likely >= 0.72 * quantile(likely[::3], 0.85)
    return mask


def measured(group: Patch, sure: np.ndarray, page_height: float, turn: float) -> Passage | None:
    """With its slant, and its text height across that. None for mere specks."""
    rows, columns = pixels_of(sure)
    if len(rows) < 0.06 * page_height**2 or max(group.mask.shape) < 0.5 * page_height:
        return None
    rows, columns = (columns * -np.sign(turn), rows * np.sign(turn)) if turn else (rows, columns)
    step = len(rows) // 2000 + 1
    angle = turn + note_slant(rows[::step].astype(float), columns[::step].astype(float), page_height)
    mask = sure.view(np.uint8)
    if abs(angle) > SLANTED:
        side = int(np.hypot(*mask.shape)) + 1
        level = cv2.getRotationMatrix2D((mask.shape[1] / 2, len(mask) / 2), angle, 1)
        level[:, 2] += (side - np.array(mask.shape[::-1])) / 2
        mask = cv2.warpAffine(mask, level, (side, side))
    return Passage(group.x, group.y, group.mask, letter_height(mask.view(bool), page_height), angle)


def note_slant(rows: np.ndarray, columns: np.ndarray, height: float) -> float:
    """A single line lies along its own axis. Of several, the profile tells."""
    (across, along), axes = np.linalg.eigh(np.cov(columns, rows) + 1e-6 * np.eye(2))
    angle = float(np.degrees(np.arctan(axes[1, 1] / (axes[0, 1] or 1e-9))))
    if along > 3.5**2 * across and abs(angle) < 66 and along > height**2:
        return angle if abs(angle) > SLANTED / 2 else 0.0
    return slant(rows, columns, max(height, across**0.5 / 2))


def letter_height(ink: np.ndarray, page_height: float) -> float:
    """Pencil breaks into scraps, which are joined first."""
    joined = morph(ink, cv2.MORPH_CLOSE, 0.2 * page_height, 0.2 * page_height)
    return max(text_height(Components(joined).stats) or page_height, SMALLEST, 0.4 * page_height)


def stands_apart(passage: Passage, scan: Scan, headline: bool) -> bool:
    """Whether it differs in direction or size, or else is out of step with the ink to its left and right."""
    tall, width = passage.mask.shape
    if headline:  # an initial belongs to its line
        return width > 1.6 * passage.height
    if abs(passage.angle) > SLANTED or not 0.55 < passage.height / scan.text_height < 1.7:
        return True
    margin, reach = round(scan.text_height), round(4 * scan.text_height)
    top, left = max(0, passage.y - margin), max(0, passage.x - reach)
    near = scan.ink[top : passage.y + tall + margin, left : passage.x + width + reach].sum(axis=1, dtype=np.float32)
    own = np.zeros_like(near)
    own[passage.y - top :][:tall] = passage.mask.sum(axis=1)
    own, other = cv2.blur(np.array([own, near - own]), (int(scan.text_height / 2) | 1, 1))
    if other.sum() < 0.3 * scan.text_height**2:
        return True
    own, other = own - own.mean(), other - other.mean()
    return bool(own @ other < 0.45 * np.linalg.norm(own) * np.linalg.norm(other))
