"""Found lines and words come from left to right; in a right-to-left script they must be turned round."""

import unicodedata
from typing import Any

from ocrd_models.ocrd_page import PageType

from ...layout import Line, Region
from ..regions import subregions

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


def turn_round(region: Region, ids: set[str], page_default: bool) -> None:
    """Put what was found into reading order, in place. The region must be upright."""
    backwards = region.id in ids if region.id else page_default
    if backwards and not any(line.id for line in region.lines):
        rows: list[list[Line]] = []
        for line in region.lines:
            if not rows or not _continues(rows[-1][-1], line):
                rows.append([])
            rows[-1].append(line)
        region.lines = [line for row in rows for line in reversed(row)]
    for line in region.lines:
        if (line.id in ids if line.id else backwards) and not any(word.id for word in line.words):
            line.words.reverse()


def _seems_right_to_left(element: Any, default: bool) -> bool:
    text = "".join(equivalent.Unicode or "" for equivalent in getattr(element, "TextEquiv", ())[:1])
    kinds = [unicodedata.bidirectional(character) for character in text]
    if balance := kinds.count("R") + kinds.count("AL") - kinds.count("L"):
        return balance > 0
    script = getattr(element, "primaryScript", None)
    return script.startswith(RIGHT_TO_LEFT_SCRIPTS) if script else default


def _continues(left: Line, right: Line) -> bool:
    """Whether two lines stand side by side in one row."""
    (_, top), (end, bottom) = left.polygon.min(axis=0), left.polygon.max(axis=0)
    x, y = (right.polygon.min(axis=0) + right.polygon.max(axis=0)) / 2
    return bool(x > end and top <= y <= bottom)
