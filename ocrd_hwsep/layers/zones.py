"""Where the labels say that print and handwriting are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import cv2
import numpy as np

from ..layout import Layout, Mark, Segment

SURE = 0.9  # confidence from which a word counts against the label of its line


@dataclass
class Zone:
    """One segment's area. Its route is None if it has no label."""

    route: str | None
    window: tuple[slice, slice]
    mask: np.ndarray

    def count(self, pixels: np.ndarray) -> int:
        return int(np.count_nonzero(pixels[self.window] & self.mask))


def zones_of(layout: Layout, scale: float, shape: tuple[int, ...]) -> list[Zone]:
    """The lines, and the regions that have none, on an image of the given scale and shape."""
    zones = (_zone(_route(part), [part, *holes], scale, shape) for part, holes in _segments(layout))
    return [zone for zone in zones if zone]


class Areas(NamedTuple):
    """Masks of the page. In `doubt` are pictures and segments without a label, as far as nothing else is there."""

    print: np.ndarray
    hand: np.ndarray
    stamp: np.ndarray
    doubt: np.ndarray


def areas_of(zones: list[Zone], layout: Layout, scale: float, shape: tuple[int, ...]) -> Areas:
    others = [_zone("stamp", [mark], scale, shape) for mark in layout.marks if mark.kind == "stamp"]
    others += [_zone(None, [picture], scale, shape) for picture in layout.pictures]
    masks = {route: np.zeros(shape, bool) for route in ("print", "hand", "stamp", None)}
    for zone in (*zones, *others):
        if zone and zone.route in masks:
            masks[zone.route][zone.window] |= zone.mask
    printed, written, stamped, doubt = masks.values()
    return Areas(printed, written, stamped, doubt & ~printed & ~written & ~stamped)


def _zone(route: str | None, parts: Sequence[Segment | Mark], scale: float, shape: tuple[int, ...]) -> Zone | None:
    """The area of the first part without that of the others, if any of it is on the image."""
    polygon, *others = (np.round(part.polygon * scale).astype(np.int32) for part in parts)
    corner = polygon.min(axis=0).clip(0, shape[::-1])
    (left, top), (right, bottom) = corner, (polygon.max(axis=0) + 1).clip(corner, shape[::-1])
    if right <= left or bottom <= top:
        return None
    mask = cv2.fillPoly(np.zeros((bottom - top, right - left), np.uint8), [polygon - corner], 1)
    for other in others:
        cv2.fillPoly(mask, [other - corner], 0)
    return Zone(route, np.s_[top:bottom, left:right], mask.view(bool))


def _segments(layout: Layout) -> Iterator[tuple[Segment, list[Segment]]]:
    """Each segment that is routed, with the parts that do not belong to it."""
    # With the lower corner negated, a box lies within another if none of its four numbers is greater.
    boxes = np.array([(*-region.polygon.min(axis=0), *region.polygon.max(axis=0)) for region in layout.regions])
    for region, box in zip(layout.regions, boxes):
        if not region.lines:
            yield region, list(compress(layout.regions, (boxes <= box).all(axis=1) & (boxes < box).any(axis=1)))
        for line in region.lines:
            strangers: list[Segment] = [
                word
                for word in line.words
                if word.label and word.label.confidence >= SURE and {_route(word), _route(line)} == {"print", "hand"}
            ]
            yield line, strangers
            yield from ((word, []) for word in strangers)


def _route(segment: Segment) -> str | None:
    return segment.label.route if segment.label else None
