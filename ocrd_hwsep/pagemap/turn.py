"""Pages that lie on their side or upside down."""

from functools import partial

import numpy as np

from ..layout import Layout, moved
from .map import PageMap, survey
from .net import Net

SUSPECT = 0.5  # a page is tried another way up if less than this share of its writing is upright
CLEARLY = 0.25  # by how much that share must then rise
FEWEST_CELLS = 250  # of writing: less is a note, which has its own direction


def upright(image: np.ndarray, net: Net) -> tuple[int, PageMap]:
    """The quarter turns, clockwise, that set a page upright, and the map of the page so turned."""
    maps = {0: survey(image, net)}
    quarters = 0
    # The net knows upright text best, so that each guess is put to it as that.
    while maps[quarters].votes[0] < SUSPECT and np.count_nonzero(maps[quarters].writing > 0.5) > FEWEST_CELLS:
        quarters = (quarters + 1 + int(maps[quarters].votes[1:].argmax())) % 4
        if quarters in maps:
            break
        maps[quarters] = survey(turned(image, quarters), net)
    best = max(maps, key=lambda quarters: maps[quarters].votes[0] + CLEARLY * (quarters == 0))
    return best, maps[best]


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
