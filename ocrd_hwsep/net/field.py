"""What the net says of one page."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..arrays.raster import resize, unfolded, weighted_quantile
from .graph import LOGITS
from .layers import CELL
from .outputs import AREAS, CORES, INK_OUTPUTS, KINDS, LINE_OUTPUTS, MAGNIFIED, MEASURES, OF_HAND, OF_PRINT, REACH
from .planes import MOST_ENLARGED, first_scale, planes
from .runtime import Net

TRUSTED = (10, 56)  # the heights of lines, in pixels of the net's input, at which it is at its best
BEST = (16, 32)  # and to which a second look brings smaller and larger ones
MOST_PIXELS = 12_000_000  # of a second look
ODDS = np.exp(LOGITS).astype(np.float32)
CHANCE = np.rint(255 * ODDS / (1 + ODDS)).astype(np.uint8)
MEASURE = (LOGITS / MAGNIFIED).astype(np.float32)


@dataclass(eq=False)
class Field:
    """Layers of rows by columns of cells, which `outputs` names. Kinds, areas and turns are probabilities."""

    kinds: np.ndarray
    areas: np.ndarray
    turns: np.ndarray
    lines: np.ndarray  # the `LINE_OUTPUTS`, as indices into `graph.LOGITS`; a net of format 2 gives none
    seen: np.ndarray  # the `planes` at each cell's middle
    scale: float  # cells to one pixel of the image

    @cached_property
    def writing(self) -> np.ndarray:
        return self.kinds[OF_PRINT] + self.kinds[OF_HAND]

    @cached_property
    def written_cells(self) -> int:
        return int(np.count_nonzero(self.writing > 0.5))

    @cached_property
    def by_row(self) -> np.ndarray:
        """How much of each kind each row of cells holds."""
        return self.kinds.sum(axis=2)

    @cached_property
    def level(self) -> np.ndarray:
        """How likely each cell's letters stand upright or on their heads, and not on their sides."""
        return self.turns[0] + self.turns[2]

    @cached_property
    def sideways(self) -> float:
        """The share of the writing that lies on its side."""
        level = self.level[self.writing > 0.5]
        return float(1 - level.mean()) if len(level) else 0.0

    @cached_property
    def core(self) -> np.ndarray:
        """How likely each half cell lies in the core of a line, from 0 to 255."""
        return cv2.LUT(unfolded(self.lines[: len(CORES)]), CHANCE)

    @cached_property
    def end(self) -> np.ndarray:
        """Likewise each cell at the end of a line."""
        return cv2.LUT(self.lines[LINE_OUTPUTS.index("end")], CHANCE)

    def measures(self, cells: np.ndarray) -> np.ndarray:
        """The `MEASURES` of these flat cells, a row each."""
        return MEASURE[self.lines[-len(MEASURES) :].reshape(len(MEASURES), -1).take(cells, axis=1)]

    def heights(self, cells: np.ndarray) -> np.ndarray:
        """Of the lines through these flat cells, in pixels of the image."""
        return np.exp(self.measures(cells)[:2]).sum(axis=0) * (REACH / CELL / self.scale)

    def cells_at(self, points: np.ndarray) -> np.ndarray:
        """The flat cell under each of these points of the image."""
        return places_at(points, self.scale, self.writing.shape)


def places_at(points: np.ndarray, scale: float, shape: tuple[int, ...]) -> np.ndarray:
    """The flat places of an image's points on a raster of this scale and shape, or of its nearest edge."""
    x, y = np.maximum((points.T + 0.5) * scale, 0).astype(np.intp)
    return np.minimum(y, shape[0] - 1) * shape[1] + np.minimum(x, shape[1] - 1)


def look(image: np.ndarray, net: Net, scale: float | None = None) -> Field:
    """One pass over a uint8 grey or RGB image, resampled by `scale`, or else to the usual number of pixels."""
    scale = scale or first_scale(image.shape)
    seen = planes(resize(image, scale))
    codes, lines = np.split(net.run(seen), [len(INK_OUTPUTS)])
    output = cv2.LUT(codes.reshape(-1, codes.shape[2]), ODDS).reshape(codes.shape)
    kinds, areas, turns = np.split(output, [len(KINDS), len(KINDS) + len(AREAS)])
    for odds, total in (kinds, kinds.sum(axis=0)), (areas, 1 + areas), (turns, turns.sum(axis=0)):
        odds /= total
    middles = cv2.resize(seen, output.shape[:0:-1], interpolation=cv2.INTER_NEAREST_EXACT)
    return Field(kinds, areas, turns, lines, middles, scale / CELL)


def survey(image: np.ndarray, net: Net) -> Field:
    """A look, and a second one if the lines were too small or too large for the net."""
    field = look(image, net)
    return look(image, net, scale) if (scale := better_scale(field)) else field


def better_scale(field: Field) -> float | None:
    scale, cored = field.scale * CELL, field.lines[: len(CORES)].max(axis=0) > len(LOGITS) // 2
    heights = field.heights(np.flatnonzero(cored & (field.writing > 0.5)))
    if len(heights) < 20:
        return None
    # Each line counts by its length, and not by its area.
    usual, small = (weighted_quantile(heights, 1 / heights, share) for share in (0.5, 0.15))
    if TRUSTED[0] <= scale * usual <= TRUSTED[1]:
        return None
    if scale * usual > TRUSTED[1]:  # the small text beside it must stay legible
        better = min(scale, max(BEST[1] / usual, BEST[0] / small))
    else:
        better = min(BEST[0] / usual, MOST_ENLARGED, scale * (MOST_PIXELS / (cored.size * CELL**2)) ** 0.5)
    return better if abs(np.log(better / scale)) > 0.25 else None
