"""Pages that lie on their side or upside down."""

from functools import partial

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import resize
from ..clean.height import text_height
from ..clean.ink import binarise, darkness, to_grey
from ..layout import Layout, moved
from ..pagemap.graph import CELL
from ..pagemap.map import PageMap, on_pixels, survey
from ..pagemap.net import Net
from .directions import CLEARLY_HANGING, hanging

SIDEWAYS = 0.5  # the share of its writing from which a page is tried on its sides
CLEARLY = 0.25  # by how much the upright share must then rise
FEWEST_CELLS = 250  # of writing: less is a note, which has its own direction
FLIP = 0.1  # what its letters' hanging times the net's leaning must reach for a page to be turned over
BACKING = (0.009, 2.5)  # of two sides, one gains so much leaning at most, if its letters stand so clearly
SAMPLE = 160  # cells: the side of the piece whose letters are compared


def upright(image: np.ndarray, net: Net) -> tuple[int, PageMap]:
    """The quarter turns, clockwise, that set a page upright, and the map of the page so turned.

    The net tells level from sideways at a glance, but up from down only faintly, by comparing two looks. Most
    letters stand on a common foot, but not in every script. Either alone would turn upright pages of some script
    over, which is far worse than leaving a rare one upside down. So both must speak for it.
    """
    first = survey(image, net)
    cells = np.count_nonzero(first.writing > 0.5)
    if cells > FEWEST_CELLS and first.votes[1::2].sum() > SIDEWAYS:
        maps = {quarters: survey(turned(image, quarters), net) for quarters in (1, 3)}
        lean = leaning(maps[1]) - leaning(maps[3]) - backing(hang(turned(image, 1), maps[1]))
        best = 1 if lean > 0 else 3
        return (best, maps[best]) if maps[best].votes[0] > first.votes[0] + CLEARLY else (0, first)
    if cells > FEWEST_CELLS and (hung := hang(image, first)) > CLEARLY_HANGING:
        flipped = survey(turned(image, 2), net)
        return (2, flipped) if (leaning(flipped) - leaning(first)) * hung > FLIP else (0, first)
    return 0, first


def leaning(page_map: PageMap) -> float:
    return float(page_map.votes[0] - page_map.votes[2])


def backing(hung: float) -> float:
    return BACKING[0] * float(np.clip(hung / BACKING[1], -1, 1))


def hang(image: np.ndarray, page_map: PageMap) -> float:
    """`hanging`, of the densest piece of writing."""
    density = cv2.blur(page_map.writing, (SAMPLE, SAMPLE), borderType=cv2.BORDER_CONSTANT)
    left, top = (np.array(cv2.minMaxLoc(density)[3]) - SAMPLE // 2).clip(0).tolist()
    piece = image[tuple(slice(int(at / page_map.scale), int((at + SAMPLE) / page_map.scale) + 1) for at in (top, left))]
    scale = 1.5 * CELL * page_map.scale
    grey = resize(to_grey(piece), scale)
    written = page_map.writing[top : top + SAMPLE, left : left + SAMPLE] > 0.3
    guess = len(grey) / 40 + 4
    ink = binarise(darkness(grey, 1.5 * guess), guess) & on_pixels(written, grey.shape, page_map.scale / scale)
    return hanging(ink, text_height(Components(ink).stats) or guess)


def turned(image: np.ndarray, quarters: int) -> np.ndarray:
    return np.ascontiguousarray(np.rot90(image, -quarters)) if quarters % 4 else image


def turned_points(shape: tuple[int, ...], quarters: int, points: np.ndarray) -> np.ndarray:
    """Where points on an image of this shape lie once it is turned."""
    for quarter in range(quarters % 4):
        points = np.column_stack([shape[quarter % 2] - 1 - points[:, 1], points[:, 0]])
    return points


def turned_back(layout: Layout, quarters: int) -> Layout:
    """The layout of a turned image, on the image as it was."""
    if not quarters:
        return layout
    back = partial(turned_points, (layout.height, layout.width), -quarters)
    parts = {
        name: [moved(part, back) for part in getattr(layout, name)]
        for name in ("regions", "missed", "marks", "pictures")
    }
    for region in parts["regions"] + parts["missed"]:
        if region.id is None and region.orientation is not None:
            region.orientation = within_half_turn(region.orientation + 90 * quarters)
    width, height = (layout.height, layout.width) if quarters % 2 else (layout.width, layout.height)
    return Layout(width, height, handwriting=layout.handwriting, orientation=within_half_turn(90 * quarters), **parts)


def within_half_turn(degrees: float) -> float:
    return 180 - (180 - degrees) % 360
