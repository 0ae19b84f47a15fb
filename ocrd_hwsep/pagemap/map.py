"""The map of one page."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import cv2
import numpy as np

from ..arrays.raster import resize
from .graph import AREAS, CELL, HAND, KINDS, PICTURE, PRINT
from .net import Net
from .onnx import LOGITS
from .planes import first_scale, planes

LETTERS = (5.5, 34)  # the text heights, in pixels of the net's input, at which it can be trusted
BEST_LETTERS = (8, 22)  # and to which a second look brings smaller and larger text
MOST_PIXELS = 12_000_000  # of a second look
AFAR = 4  # times smaller
BOLD = 160  # in the plane of darkness
ODDS = np.exp(LOGITS).astype(np.float32)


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
    def by_row(self) -> np.ndarray:
        """How much of each kind each row of cells holds."""
        return self.kinds.sum(axis=2)

    @cached_property
    def votes(self) -> np.ndarray:
        """For each quarter turn, the share of the writing that it would set upright."""
        sure = np.asarray(self.writing > 0.5, np.float32).ravel()
        return self.turns.reshape(len(self.turns), -1) @ sure / max(1, sure.sum())


def survey(image: np.ndarray, net: Net, scale: float | None = None) -> PageMap:
    """Map a uint8 grey or RGB image, after resampling it by `scale`, or else to the usual number of pixels."""
    scale = scale or first_scale(image.shape)
    reduced = resize(image, scale)
    return with_large_writing(one_look(reduced, net, scale), one_look(resize(reduced, 1 / AFAR), net, scale / AFAR))


def one_look(reduced: np.ndarray, net: Net, scale: float) -> PageMap:
    seen = planes(reduced)
    codes = net.run(seen)
    output = cv2.LUT(codes.reshape(-1, codes.shape[2]), ODDS).reshape(codes.shape)
    kinds, areas, turns = np.split(output, [len(KINDS), len(KINDS) + len(AREAS)])
    for odds, total in (kinds, kinds.sum(axis=0)), (areas, 1 + areas), (turns, turns.sum(axis=0)):
        odds /= total
    middles = cv2.resize(seen, output.shape[:0:-1], interpolation=cv2.INTER_NEAREST_EXACT)
    return PageMap(kinds, areas, turns, middles, scale / CELL)


def with_large_writing(near: PageMap, afar: PageMap) -> PageMap:
    """Very large letters show from afar. That look counts where it sees bold writing, and the near one none."""
    size = near.writing.shape[::-1]
    bold = (afar.writing > 0.8) & (cv2.dilate(afar.seen[..., 3], np.ones((3, 3), np.uint8)) > BOLD)
    unseen = cv2.resize(bold.view(np.uint8), size, interpolation=cv2.INTER_NEAREST).view(bool)
    unseen &= cv2.blur(np.float32(near.writing > 0.75), (11, 11)) < 0.1
    unseen &= near.kinds[PICTURE] * near.areas[AREAS.index("music")] < 0.25
    if not unseen.any():
        return near
    layers = near.kinds, near.areas, near.turns
    for own, other in zip(chain(*layers), chain(afar.kinds, afar.areas, afar.turns)):
        np.copyto(own, cv2.resize(other, size), where=unseen)
    return PageMap(*layers, near.seen, near.scale)


def better_scale(page_map: PageMap, usual: float, small: float) -> float | None:
    """The scale of a second look, if the text was too small or too large for the net. Heights are in pixels."""
    scale = page_map.scale * CELL
    if LETTERS[0] <= scale * usual <= LETTERS[1] or np.count_nonzero(page_map.writing > 0.5) < 100:
        return None
    if scale * usual > LETTERS[1]:  # the small text beside it must stay legible
        better = min(scale, max(BEST_LETTERS[1] / usual, 1.5 * BEST_LETTERS[0] / small))
    else:
        better = min(BEST_LETTERS[0] / usual, 2.0, scale * (MOST_PIXELS / (page_map.writing.size * CELL**2)) ** 0.5)
    return better if abs(np.log(better / scale)) > 0.25 else None


def on_pixels(cells: np.ndarray, shape: tuple[int, ...], scale: float) -> np.ndarray:
    """A layer on an image of this shape, which has `scale` cells to a pixel."""
    rows, columns = ((np.arange(length) * scale).astype(np.intp) for length in shape[:2])
    return cells.take(columns, axis=1, mode="clip").take(rows, axis=0, mode="clip")
