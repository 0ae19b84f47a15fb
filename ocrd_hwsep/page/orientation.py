"""Which way the text runs. Angles are PAGE's: the degrees by which the image must be turned clockwise."""

import math
from collections.abc import Iterator
from typing import Any

from . import custom
from .derived_images import can_be_turned
from .labels import entry_of, is_ours
from .tree import subregions


def normal(angle: float) -> float:
    """The same direction, above -180 and up to 180."""
    return round(180.0 - (180 - angle) % 360, 3)


def orientation_of(element: Any, inherited: float = 0.0, as_given: bool = False) -> float:
    """Of a page or a region. With `as_given`, an @orientation that we wrote does not count."""
    angle = getattr(element, "orientation", None)
    if angle is None or not math.isfinite(angle) or (as_given and is_turned_by_us(element)):
        return inherited
    return normal(angle)


def text_angles(parent: Any, inherited: float, as_given: bool = False) -> Iterator[tuple[str, float]]:
    """Each region's id with the angle of its text: @orientation is absolute, and @readingOrientation adds to it."""
    for region in subregions(parent):
        angle, more = orientation_of(region, inherited, as_given), getattr(region, "readingOrientation", None) or 0
        yield region.id, normal(angle + more) if math.isfinite(more) else angle
        yield from text_angles(region, angle, as_given)


def is_turned_by_us(element: Any) -> bool:
    return element.orientation is not None and entry_of(element).get("turned") == f"{element.orientation:g}"


def turn(element: Any, angle: float) -> None:
    """Give a page or a region an @orientation, unless it has one, or has derived images that would no longer fit."""
    if element.orientation is None and can_be_turned(element):
        element.orientation = round(normal(angle), 2)
        if not is_ours(element):  # so that a second run can start where this one did
            turned = {"turned": f"{element.orientation:g}"}
            element.custom = custom.put(element.custom, "hwsep", entry_of(element) | turned)
