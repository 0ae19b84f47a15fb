"""Deciding for each pixel of ink whether it is print, handwriting, or stays with both.

The ink net proposes, and the labels must bear it out. To paint over print costs text, and to leave a stroke costs
little, so every doubt goes to "both". Lengths are in heights of a line.
"""

from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from ..arrays.raster import resize, weighted_quantile
from ..clean.ink import binarise
from ..images.tone import darkness, positive, to_grey
from ..layout import Layout, moved
from ..lines.page_turn import turned, turned_points
from ..net.planes import MOST_ENLARGED, first_scale
from . import ink_net
from .buried import buried
from .colour import colour_odds
from .masks import grown, pieces, sums, windows_round
from .paint import Layers
from .zones import Areas, Zone, areas_of, zones_of

HEIGHTS, BEST = (19, 42), 30  # of a line's outline, in pixels: outside the first, the page is brought to the second
MOST_PIXELS = 16_000_000
ABSENT, LIKELY, SURE = 30, 50, 85  # the net's chances, in per cent
NO_PRINT = 22, 60  # the chances of print below which a pen may take the ink: in a printed line, and elsewhere
ODDS = np.log((np.arange(101) + 0.5) / (100.5 - np.arange(101)))  # of each per cent
PLAIN = 0.3  # a verdict below which no pen is looked for
AROUND = 2.0  # how far beyond its outline a note or a stamp may have strokes
COLOUR = 0.7  # the weight of the page's own colours beside the net
FAINT = 20  # darkness, of 255, down to which a pen's hairlines are followed
TRACE = 0.012  # the area of ink that shows a pen where no label does
REACH = 0.8  # into a printed line, from such a trace
# The share of a line's ink that must be left to it. With less, the label and the net disagree, and it keeps all.
LAST_INK = {"print": 0.4, "hand": 0.15}


def separate(image: np.ndarray, layout: Layout) -> Layers:
    """Take a uint8 grey or RGB image apart, given its labelled layout."""
    scale, height = working_size(layout, image.shape)
    if quarters := int(lies_on_its_side(layout)):
        turn = partial(moved, move=partial(turned_points, image.shape, quarters))
        regions, marks, pictures = ([*map(turn, parts)] for parts in (layout.regions, layout.marks, layout.pictures))
        layout = replace(layout, regions=regions, marks=marks, pictures=pictures)
    page = turned(resize(positive(image), scale), quarters)
    print_ink, hand_ink, rows = owners(page, layout, scale, height)
    rows = [np.rint(turned_points(page.shape, -quarters, outline) / scale).astype(int).clip(0) for outline in rows]
    return Layers(image, turned(print_ink, -quarters), turned(hand_ink, -quarters), height / 2, rows)


def lies_on_its_side(layout: Layout) -> bool:
    """Whether its printed lines run up or down."""
    sizes = [np.ptp(line.polygon, axis=0) for line in layout.lines() if line.label and line.label.route == "print"]
    width, height = np.reshape(sizes, (-1, 2)).sum(axis=0)
    return bool(height > 3 * width)


def owners(page: np.ndarray, layout: Layout, scale: float, height: float) -> tuple[np.ndarray, np.ndarray, list]:
    """The ink that stays with the print, the ink that stays with the handwriting, and the rows of buried print."""
    dark = darkness(to_grey(page), height)
    ink, zones = binarise(dark, height / 2), zones_of(layout, scale, dark.shape)
    areas = areas_of(zones, layout, scale, ink.shape)
    if is_plain(layout, areas):
        return ink, ink & ~(grown(areas.print, height / 3, height / 3) & ~areas.doubt), []
    of_print, of_pen = chances_of(page, areas, height)
    only_print = ink & (of_print > SURE) & (of_pen < ABSENT)
    only_pen = ink & (of_pen > SURE) & (of_print < ABSENT)

    written = np.zeros_like(ink)
    at = np.flatnonzero(near_pen(ink & (of_pen > ABSENT), only_pen, only_print, areas, height) & (dark > FAINT))
    if len(at):
        sample = np.r_[at, np.flatnonzero(only_print)[::3]]
        colour = COLOUR * colour_odds(page, dark, sample, only_print.take(sample), only_pen.take(sample))[: len(at)]
        no_print = ODDS[of_print.take(at)] - colour < ODDS[np.where(areas.print.take(at), *NO_PRINT)]
        written.put(at, no_print & (ODDS[of_pen.take(at)] + colour > ODDS[ABSENT]))
    printed = ink & (of_print > LIKELY) & (of_pen < ABSENT) & ~written & ~areas.doubt
    printed &= grown(areas.print, height / 3, height / 3) | areas.hand

    for route, foreign in ("print", written), ("hand", printed):
        keep_last_ink([zone for zone in zones if zone.route == route], ink, foreign, LAST_INK[route])
    rows = buried(ink & (of_print > LIKELY) & ~written, ink, areas, height)
    return ink & ~written, (ink & ~printed) | written, rows


def is_plain(layout: Layout, areas: Areas) -> bool:
    """Whether neither the verdict nor a label leaves room for a pen. Most pages are, and need no ink net."""
    return layout.handwriting is not None and layout.handwriting < PLAIN and not (areas.hand | areas.stamp).any()


def chances_of(page: np.ndarray, areas: Areas, height: float) -> tuple[np.ndarray, np.ndarray]:
    """Of print and of a pen. Far from all lines and stamps nothing is painted over, so the net is not asked there."""
    of_print, of_pen = np.zeros((2, *page.shape[:2]), np.uint8)
    for window in windows_round(areas.print | areas.hand | areas.stamp, AROUND * height):
        of_print[window], of_pen[window] = ink_net.chances(page[window], ink_net.bundled())
    return of_print, of_pen


def near_pen(pen: np.ndarray, only_pen: np.ndarray, only_print: np.ndarray, areas: Areas, height: float) -> np.ndarray:
    """The places that show a pen or a stamp: by a label, or by strokes that touch print."""
    # A printed line's own letters lie inside it, and on nothing: odd type alone is no trace of a pen.
    crossing = only_pen & grown(only_print, height / 8, height / 8)
    labelled = only_pen & (areas.hand | areas.stamp)
    strokes = pieces(grown(pen & ~areas.doubt, height / 2, height / 4))
    shown = (sums(strokes, labelled) > 0) | (sums(strokes, crossing) > TRACE * height**2)
    if not shown.any():
        return np.zeros_like(pen)
    traces = crossing | labelled | (only_pen & ~areas.print)
    return shown[strokes] & (~areas.print | grown(traces, REACH * height, REACH * height)) & ~areas.doubt


def working_size(layout: Layout, shape: tuple[int, ...]) -> tuple[float, float]:
    """The scale at which the page is taken apart, and the height there of its lines: the printed ones, if any."""
    lines = [line for line in layout.lines() if line.label and line.label.route == "print"] or list(layout.lines())
    if not lines:
        return first_scale(shape), BEST
    outlines = [np.asarray(line.polygon, np.float32) for line in lines]
    lengths = np.array([max(1, *cv2.minAreaRect(outline)[1]) for outline in outlines])
    height = max(1, weighted_quantile(np.array([*map(cv2.contourArea, outlines)]) / lengths, lengths))
    # One line round a whole page must not shrink it to nothing.
    scale = max(1 if HEIGHTS[0] <= height <= HEIGHTS[1] else BEST / height, min(1, first_scale(shape) / 2))
    scale = float(min(scale, MOST_ENLARGED, (MOST_PIXELS / (shape[0] * shape[1])) ** 0.5))
    return scale, float(np.clip(scale * height, BEST / 3, 2 * BEST))


def keep_last_ink(zones: list[Zone], ink: np.ndarray, foreign: np.ndarray, share: float) -> None:
    """A recogniser must not be given a line that is painted over, so such a line is taken out of `foreign`."""
    left = ink & ~foreign
    for zone in zones:
        if zone.count(left) < share * zone.count(ink):
            foreign[zone.window] &= ~zone.mask
