"""A page in a few figures, and the table of them."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..layout import MARKS, Label, Layout, Segment, leaves, leaves_of
from ..page.finds import NOTE, Find, verdict_of
from ..page.finds.places import CORNER
from ..runtime.tables import write_table
from .overlay import kind_of

DOUBT = 0.8  # a lower confidence is worth a look
LIKELY = 0.5  # from this verdict on, a page counts as holding handwriting
MIXED_SHARE = 0.05  # of a page's ink, that the lesser kind needs to make the page mixed
COLUMNS = (
    *("name", "class", "handwritten_share", "regions", "lines", "words", "print_lines", "hand_lines"),
    *("doubtful_lines", "lowest_confidence", "mean_confidence", "page_id", "image", "page_xml", "source", "frame"),
    *("handwriting", "stamps", "signatures", "volume", "notes", "corner_marks"),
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
        "handwriting": round(verdict_of(layout), 2),
        **{f"{kind}s": sum(mark.kind == kind for mark in layout.marks) for kind in MARKS},
    }


def count_notes(finds: Iterable[Find]) -> dict[str, int]:
    """A pencil page number is no annotation, so it is counted apart."""
    in_corner = [find.place == CORNER for find in finds if find.kind == NOTE]
    return {"notes": in_corner.count(False), "corner_marks": in_corner.count(True)}


def expected_errors(layout: Layout, uncertain: dict[str, float]) -> float:
    """How many lines and marks are wrong or missing, if the confidences are true. Such pages teach the most."""
    confidences = [confidence_of(leaf, uncertain) for leaf in leaves(layout)]
    confidences += [mark.confidence for mark in layout.marks]
    missing = max(0.0, verdict_of(layout) - verdict_of(Layout(layout.width, layout.height, layout.regions)))
    return round(sum(1 - confidence for confidence in confidences if confidence is not None) + missing, 2)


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
        if patch.size and not leaf.ink:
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
    write_table(path, COLUMNS, rows)


def describe(rows: list[dict[str, Any]]) -> str:
    """Such as "3 pages: 2 printed, 1 mixed", and below it "Found:  handwriting on 2 pages, 1 stamp, 0 signatures"."""
    if not rows:
        return "0 pages"
    kinds = ", ".join(f"{number} {kind}" for kind, number in Counter(row["class"] for row in rows).most_common())
    marks = ", ".join(counted(sum(row[f"{kind}s"] for row in rows), kind) for kind in MARKS)
    by_hand = counted(sum(row["handwriting"] >= LIKELY for row in rows), "page")
    return f"{counted(len(rows), 'page')}: {kinds}\nFound:  handwriting on {by_hand}, {marks}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
