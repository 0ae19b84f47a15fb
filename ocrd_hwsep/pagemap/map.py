"""The map of one page."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..arrays.raster import resize
from .graph import AREAS, CELL, HAND, KINDS, PRINT
from .net import Net
from .planes import first_scale, planes

LETTERS = (5.5, 34)  # the text heights, in pixels of the net's input, at which it can be trusted
BEST_LETTERS = (8, 22)  # and to which a second look brings smaller and larger text
MOST_PIXELS = 12_000_000  # of a second look


@dataclass(eq=False)
class PageMap:
    """Probabilities as layers of rows by columns of cells. `graph` names the layers."""

    kinds: np.ndarray
    areas: np.ndarray
    turns: np.ndarray
    seen: np.ndarray  # the `planes` at each cell's middle
    scale: float  # cells to one pixel of the image

    @cached_property
    def writing(self) -> np.ndarray:
        return self.kinds[PRINT] + self.kinds[HAND]

    @cached_property
    def votes(self) -> np.ndarray:
        """For each quarter turn, the share of the writing that it would set upright."""
        sure = self.writing > 0.5
        return self.turns[:, sure].sum(axis=1) / max(1, np.count_nonzero(sure))


def survey(image: np.ndarray, net: Net, scale: float | None = None) -> PageMap:
    """Map a uint8 grey or RGB image, after resampling it by `scale`, or else to the usual number of pixels."""
    scale = scale or first_scale(image.shape)
    seen = planes(resize(image, scale))
    output = np.fmin(np.fmax(net.run(seen).transpose(2, 0, 1), -40, order="C"), 40)
    kinds, areas, turns = np.split(np.exp(output, out=output), [len(KINDS), len(KINDS) + len(AREAS)])
    middles = cv2.resize(seen, output.shape[:0:-1], interpolation=cv2.INTER_NEAREST_EXACT)
    return PageMap(kinds / kinds.sum(axis=0), areas / (1 + areas), turns / turns.sum(axis=0), middles, scale / CELL)


def better_scale(page_map: PageMap, text_height: float) -> float | None:
    """The scale of a second look, if the text, so many pixels high, was too small or too large for the net."""
    scale = page_map.scale * CELL
    if LETTERS[0] <= scale * text_height <= LETTERS[1] or np.count_nonzero(page_map.writing > 0.5) < 100:
        return None
    largest = min(2.0, scale * (MOST_PIXELS / (page_map.writing.size * CELL**2)) ** 0.5)
    better = min(float(np.clip(scale * text_height, *BEST_LETTERS)) / text_height, largest)
    return better if abs(np.log(better / scale)) > 0.25 else None


def on_pixels(cells: np.ndarray, shape: tuple[int, ...], scale: float) -> np.ndarray:
    """A boolean or uint8 layer on an image of this shape, which has `scale` cells to a pixel."""
    step, method = 1 / scale, cv2.INTER_NEAREST if cells.dtype == bool else cv2.INTER_LINEAR
    large = cv2.resize(cells.view(np.uint8), None, fx=step, fy=step, interpolation=method)[: shape[0], : shape[1]]
    short = np.subtract(shape[:2], large.shape).tolist()
    return cv2.copyMakeBorder(large, 0, short[0], 0, short[1], cv2.BORDER_REPLICATE).view(cells.dtype)
