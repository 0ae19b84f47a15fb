"""What a labelled page says of lines: their tracks, and how far it is known where there are none."""

from dataclasses import replace

import cv2
import numpy as np

from ...arrays.raster import members
from ...layout import CLASSES, MARKS, Line, Segment, leaves_of
from ...lines.track import LONGEST_GAP, Track, through_ink
from ..pages import LabelledPage, StackedLine, filled
from .true_ink import TrueInk, outlines_of_print

# How well it is known whether a place is the core of a line.
UNKNOWN, PROBABLE, CERTAIN, CRITICAL = range(4)
FEWEST_PIXELS = 10


def lines_of(page: LabelledPage) -> list[Segment]:
    """The segments that are one line each. One without a label may be a stamp's or an ornate initial."""
    if page.tiled:
        return []
    lines = [line for region in page.regions for line in region.lines]
    boxes = [box for box in page.regions if not box.lines and box.label and box.label.route == "print"]
    usual = np.median([thickness(line) for line in lines]) if lines else 0
    marked = filled(page, [mark.polygon for mark in page.marks if mark.kind != "signature"])

    def is_plain(line: Line) -> bool:
        x, y = line.polygon.mean(axis=0).astype(int).clip(0, np.subtract(marked.shape[::-1], 1))
        return thickness(line) < 1.8 * usual and not marked[y, x]

    return [*(line for line in lines if line.label or is_plain(line)), *boxes * page.boxes_are_lines]


def thickness(line: Segment) -> float:
    return min(cv2.minAreaRect(np.float32(line.polygon))[1])


def direction_of(line: Segment) -> tuple[np.ndarray, bool]:
    """Which way a line runs, and whether that tells its top from its foot."""
    if isinstance(line, Line) and line.baseline is not None and (chord := line.baseline[-1] - line.baseline[0]).any():
        return chord / np.hypot(*chord), not isinstance(line, StackedLine)
    _, (width, height), degrees = cv2.minAreaRect(np.float32(line.polygon))
    degrees = 0 if max(width, height) < 2 * min(width, height) else degrees - 90 * (width < height)
    degrees = (degrees + 90) % 180 - 90
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]), abs(degrees) < 45


def tracks_of(page: LabelledPage, line: Segment, ink: TrueInk) -> list[Track]:
    polygon = line.polygon.round().astype(np.int32).clip(0, np.array(page.truth.shape[::-1], np.int32) - 1)
    left, top, width, height = cv2.boundingRect(polygon)
    window = np.s_[top : top + height, left : left + width]
    inside = cv2.fillPoly(np.zeros((height, width), np.uint8), [polygon - (left, top)], 1) > 0
    if page.complete and line.label:  # its truth knows white letters too, and is clear of rules and dirt
        inked = cv2.erode(page.truth[window] >> CLASSES.index(line.label.kind) & 1, np.ones((3, 3), np.uint8)) > 0
    else:
        inked = ink.strokes[window] > 0.45 * np.percentile(ink.strokes[window][inside], 98)
    points = np.argwhere(inked & inside)[:, ::-1] + (left, top)
    direction, upright = direction_of(line)
    tracks = stretches(points, direction)
    return [track if upright else replace(track, above=track.height / 2, below=track.height / 2) for track in tracks]


def stretches(points: np.ndarray, direction: np.ndarray) -> list[Track]:
    """The tracks through a line's ink. One across a wide gap would teach the net to see lines on bare paper."""
    if len(points) < FEWEST_PIXELS:
        return []
    whole, along = through_ink(points, direction), points @ direction
    inked = np.unique(along.round())
    ends = inked[:-1][np.diff(inked) > LONGEST_GAP * whole.height] + 1
    if not len(ends):
        return [whole]
    parts = members(np.searchsorted(ends, along))
    return [through_ink(points[own], direction) for own in parts if len(own) >= FEWEST_PIXELS]


def type_area(page: LabelledPage, lines: list[Segment]) -> np.ndarray:
    corners = outlines_of_print(lines)
    return filled(page, [cv2.convexHull(np.float32(np.vstack(corners)))[:, 0]] if corners else [])


def true_lines(page: LabelledPage, ink: TrueInk) -> tuple[list[Track], np.ndarray]:
    """The tracks, and for each pixel how well the cores are known there."""
    lines, dark = lines_of(page), ink.dark
    tracks = [track for line in lines for track in tracks_of(page, line, ink)]
    if page.complete:
        return tracks, np.full(dark.shape, CERTAIN, np.uint8)
    known, inked = np.full(dark.shape, PROBABLE * page.all_print, np.uint8), np.uint8(dark > 0.15)
    known[filled(page, [mark.polygon for mark in page.marks if mark.kind not in MARKS])] = PROBABLE
    # Beside the text, something faint may be a note in pencil.
    known[ink.too_faint & (page.all_handwriting | type_area(page, lines))] = PROBABLE
    # The paper between the words of a line that nobody has labelled is part of its core.
    known[cv2.dilate(inked, np.ones((15, 31), np.uint8)) == 0] = CERTAIN
    if page.all_print and not page.regions:
        known[:] = CERTAIN
    lined = filled(page, [line.polygon for line in lines])
    beside = cv2.dilate(lined.view(np.uint8), np.ones((13, 25), np.uint8)) > cv2.dilate(inked, np.ones((5, 5)))
    known[beside | lined] = CERTAIN
    others = [leaf.polygon for region in page.regions for leaf in leaves_of(region) if leaf not in lines]
    known[filled(page, others + [mark.polygon for mark in page.marks if mark.kind == "signature"]) & ~lined] = UNKNOWN
    return tracks, known * (not page.tiled)
