"""Found lines and regions come from left to right; in a right-to-left script they must be turned round."""

import unicodedata
from typing import Any

import numpy as np
from ocrd_models.ocrd_page import PageType

from ...layout import Line, Region
from ...lines.order import reading_order
from ..text import text_of
from ..tree import subregions
from ..view import rotation

RIGHT_TO_LEFT_SCRIPTS = ("Adlm", "Arab", "Aran", "Hebr", "Mand", "Nkoo", "Samr", "Syr", "Thaa")


def right_to_left_ids(page: PageType) -> set[str]:
    """The regions and lines that read from right to left, by their own account or by their parent's."""
    found = set()

    def visit(element: Any, declared: str | None, inferred: bool) -> None:
        declared = getattr(element, "readingDirection", None) or declared
        inferred = _seems_right_to_left(element, inferred)
        if declared == "right-to-left" if declared else inferred:
            found.add(element.id)
        for child in (*subregions(element), *getattr(element, "TextLine", ())):
            visit(child, declared, inferred)

    visit(page, None, False)
    return found


def turn_round(region: Region, angle: float) -> None:
    """Put the found lines of each row into reading order, in place. `angle` makes the region upright."""
    if any(line.id for line in region.lines):
        return
    upright = rotation(angle)[:2, :2].T
    rows: list[list[Line]] = []
    for line in region.lines:
        if not rows or not _continues(rows[-1][-1].polygon @ upright, line.polygon @ upright):
            rows.append([])
        rows[-1].append(line)
    region.lines = [line for row in rows for line in reversed(row)]


def from_the_right(regions: list[Region], angle: float) -> list[Region]:
    """Found regions, in the order of a page whose first column is on the right."""
    mirror = rotation(angle)[:2, :2].T * (-1, 1)
    outlines = [region.polygon @ mirror for region in regions]
    boxes = np.array([(*outline.min(axis=0), *outline.max(axis=0)) for outline in outlines]).reshape(-1, 4)
    return [regions[number] for number in reading_order(boxes)]


def _seems_right_to_left(element: Any, default: bool) -> bool:
    text = text_of(element) if hasattr(element, "TextEquiv") else ""
    kinds = [unicodedata.bidirectional(character) for character in text]
    if balance := kinds.count("R") + kinds.count("AL") - kinds.count("L"):
        return balance > 0
    script = getattr(element, "primaryScript", None)
    return script.startswith(RIGHT_TO_LEFT_SCRIPTS) if script else default


def _continues(left: np.ndarray, right: np.ndarray) -> bool:
    """Whether two lines stand side by side in one row."""
    (_, top), (end, bottom) = left.min(axis=0), left.max(axis=0)
    x, y = (right.min(axis=0) + right.max(axis=0)) / 2
    return bool(x > end and top <= y <= bottom)
