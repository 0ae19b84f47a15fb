"""A page in a few figures, and the table of them."""

import csv
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..layout import Label, Layout, Segment, leaves, leaves_of
from ..runtime.file_names import printable
from ..runtime.files import atomic_path
from .overlay import kind_of

DOUBT = 0.8  # a lower confidence is worth a look
MIXED_SHARE = 0.05  # of a page's ink, that the lesser kind needs to make the page mixed
COLUMNS = (
    *("name", "class", "handwritten_share", "regions", "lines", "words", "print_lines", "hand_lines"),
    *("doubtful_lines", "lowest_confidence", "mean_confidence", "page_id", "image", "page_xml", "source", "frame"),
)


def confidence_of(segment: Segment, uncertain: dict[str, float]) -> float | None:
    return round(segment.label.confidence, 2) if segment.label else uncertain.get(segment.id or "")


def is_doubtful(segment: Segment, uncertain: dict[str, float]) -> bool:
    return not segment.label or round(segment.label.confidence, 2) < DOUBT


def summarise(layout: Layout, uncertain: dict[str, float]) -> dict[str, Any]:
    """The figures among `COLUMNS`. `uncertain` holds the confidence of segments that were left without a label."""
    ink: Counter[str] = Counter()
    for leaf in leaves(layout):
        ink[leaf.label.kind if leaf.label else "uncertain"] += leaf.ink + 1
    del ink["noise"]
    writing = [region for region in layout.regions if kind_of(region) != "noise"]
    hand = sum(region.hand * region.ink for region in writing) / max(1, sum(region.ink for region in writing))
    routes = Counter(line.label.route for line in layout.lines() if line.label)
    confidences = [value for leaf in leaves(layout) if (value := confidence_of(leaf, uncertain)) is not None]
    return {
        "class": _page_class(ink, hand),
        "handwritten_share": round(hand, 3),
        "regions": len(layout.regions),
        "lines": len(list(layout.lines())),
        "words": len(list(layout.words())),
        "print_lines": routes["print"],
        "hand_lines": routes["hand"],
        "doubtful_lines": sum(is_doubtful(line, uncertain) for line in layout.lines()),
        "lowest_confidence": min(confidences, default=None),
        "mean_confidence": round(float(np.mean(confidences)), 3) if confidences else None,
    }


def _page_class(ink: Counter[str], hand: float) -> str:
    if MIXED_SHARE <= hand <= 1 - MIXED_SHARE:
        return "mixed"
    route = "hand" if hand > 0.5 else "print"
    kinds = (kind for kind, _ in ink.most_common() if kind != "uncertain" and Label(kind).route == route)
    return next(kinds, "uncertain" if ink else "blank")


def estimate_ink(layout: Layout, grey: np.ndarray, scale: float) -> None:
    """Fill in the ink of lines and regions, which PAGE does not record: the rarer of the two shades in each line."""
    for leaf in leaves(layout):
        polygon = (leaf.polygon * scale).round().astype(np.int32)
        left, top = polygon.min(axis=0).clip(0)
        right, bottom = polygon.max(axis=0).clip(0) + 1
        patch = grey[top:bottom, left:right]
        if patch.size:
            inside = cv2.fillPoly(np.zeros_like(patch), [polygon], 1, offset=(-int(left), -int(top)))
            shades = patch[inside > 0]
            light = np.count_nonzero(cv2.threshold(shades, 0, 1, cv2.THRESH_OTSU)[1]) if shades.size else 0
            leaf.ink = round(min(light, shades.size - light) / scale**2)
    for region in layout.regions:
        region.ink = sum(leaf.ink for leaf in leaves_of(region) if kind_of(leaf) != "noise")
        # Labels that people gave stand on the lines alone.
        if region.label is None and not region.mixed and any(line.label for line in region.lines):
            by_hand = sum(line.ink for line in region.lines if line.label and line.label.route == "hand")
            region.hand = by_hand / max(1, region.ink)


def write_csv(path: Path, rows: Iterable[dict[str, Any]]) -> None:
    with atomic_path(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        writer.writerows([_cell(row.get(column)) for column in COLUMNS] for row in rows)


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)


def describe(rows: list[dict[str, Any]]) -> str:
    """Such as "3 pages: 2 printed, 1 mixed"."""
    kinds = ", ".join(f"{number} {kind}" for kind, number in Counter(row["class"] for row in rows).most_common())
    return f"{len(rows)} page{'s' * (len(rows) != 1)}" + f": {kinds}" * bool(rows)
