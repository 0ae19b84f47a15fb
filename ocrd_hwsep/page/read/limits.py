"""How many segments a page may have, and how much they may overlap. Real pages stay far below; others take hours."""

from collections import Counter
from pathlib import Path

import numpy as np
from lxml import etree

from ...errors import InputError
from ..geometry import parse_points
from ..xmlfile import name_of
from .dialects import PAGE, REGIONS

MOST = {"regions": 20_000, "lines": 30_000, "words": 200_000}
LEVELS = {"TextLine": "lines", "Word": "words", "TableCell": "regions"}
MOST_COVER = 50  # times the page, for the boxes around the segments of one level


def check_counts(root: etree._Element, path: str | Path) -> None:
    counts: Counter[str] = Counter()
    for name, count in Counter(map(name_of, root.iter("*"))).items():
        counts[LEVELS.get(name, "regions" if name.endswith("Region") else "")] += count
    for level, most in MOST.items():
        if counts[level] > most:
            raise InputError(f"{path}: {counts[level]:,} {level} are above the limit of {most:,} for a page")


def check_cover(page: etree._Element, width: int, height: int, path: str | Path) -> None:
    """A page of unknown size is taken to end where its segments do."""
    for level, tags in (("regions", REGIONS), ("lines", [PAGE + "TextLine"]), ("words", [PAGE + "Word"])):
        texts = [segment.find(PAGE + "Coords").get("points") for segment in page.iter(*tags)]
        if len(texts) <= MOST_COVER:
            continue
        points = parse_points(" ".join(texts))
        size = (width, height) if width and height else points.max(axis=0)
        starts = np.cumsum([0, *(text.count(",") for text in texts[:-1])])
        points = np.minimum(points, size)
        areas = (np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)).prod(axis=1, dtype=float)
        if (cover := areas.sum() / np.prod(size)) > MOST_COVER:
            raise InputError(f"{path}: its {level} cover the page {cover:,.0f} times, above the limit of {MOST_COVER}")
