"""Labels that someone has corrected, and what follows from them for the segments above and below."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ocrd_models.ocrd_page import TextLineType, TextRegionType, WordType

from ..layout import Label, Region, Segment
from .geometry import shapes_of
from .labels import UNCERTAIN, is_corrected, set_label
from .marks import label_mark
from .regions import read_region
from .tree import parts_of


def correct(element: Any, kind: str) -> None:
    """Give a segment a label that no later run overrules. Then call `vote_again` on its region.

    A text region, line or word takes one of `CLASSES`, and its lines and words follow unless they are corrected too.
    A GraphicRegion takes one of `MARKS`, or "noise" if it is none: it then stays, so that it is not found again.
    """
    if isinstance(element, TextRegionType | TextLineType | WordType):
        _hand_down(element, kind, corrected="true")
    else:
        label_mark(element, kind, 1.0, corrected="true")


def vote_again(element: TextRegionType) -> None:
    """Label a region from its lines, and before that a line from its words if one of those is corrected."""
    region = read_region(element)
    for line, line_element in zip(region.lines, element.TextLine):
        if any(map(is_corrected, line_element.Word)) and not (is_corrected(line_element) or is_corrected(element)):
            line.label = vote(line.words)
            _write(line_element, line.label)
    if region.lines:
        weigh(region)
        if is_corrected(element):
            _write(element, region.label, **shares_of(region), corrected="true")
        else:
            _write(element, vote(region.lines), **shares_of(region))


def vote(parts: Sequence[Segment]) -> Label | None:
    """The label of what holds these parts. Each counts by its area, since PAGE does not say how much ink it has."""
    votes = _votes(parts)
    routes: Counter[str] = Counter()
    for label, area in votes:
        routes[label.route] += area * label.confidence
    if routes["print"] == routes["hand"]:
        return Label("noise") if not votes and all(part.label for part in parts) else None
    [(route, weight)] = routes.most_common(1)
    kinds: Counter[str] = Counter()
    for label, area in votes:
        kinds[label.kind] += area * (label.route == route)
    return Label(kinds.most_common(1)[0][0], weight / sum(area for _, area in votes))


def weigh(region: Region) -> None:
    """Set `hand` and `mixed` from the region's lines, or else from its label."""
    votes = _votes(region.lines or [region])
    total, by_hand = sum(area for _, area in votes), sum(area for label, area in votes if label.route == "hand")
    region.hand, region.mixed = by_hand / max(total, 1), 0 < by_hand < total


def shares_of(region: Region) -> dict[str, str]:
    """The fields that only a region's entry has."""
    return {"hand": f"{region.hand:.2f}"} | ({"mixed": "true"} if region.mixed else {})


def _votes(parts: Sequence[Segment]) -> list[tuple[Label, Any]]:
    shapes = shapes_of([part.polygon for part in parts])
    labelled = ((part.label, max(round(shape.area), 1)) for part, shape in zip(parts, shapes))
    return [(label, area) for label, area in labelled if label and label.kind != "noise"]


def _hand_down(element: Any, kind: str, **more: str) -> None:
    shares = {"hand": f"{Label(kind).route == 'hand':.2f}"} if isinstance(element, TextRegionType) else {}
    set_label(element, kind, 1.0, **shares, **more)
    for part in parts_of(element):
        if not is_corrected(part):
            _hand_down(part, kind)


def _write(element: Any, label: Label | None, **more: str) -> None:
    label = label or Label(UNCERTAIN, 0)
    set_label(element, label.kind, label.confidence, **more)
