"""Plain text in reading order, with the handwriting marked."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ocrd_models.ocrd_page import PageType, TextRegionType

from ...layout import Label
from ..finds import Find, follows_region
from ..labels import label_of
from ..regions import read_layout, text_regions, text_segments
from ..text import row_of, text_of, words_as_read


def to_text(page: PageType) -> str:
    """A row for each line, an empty one between regions, and the marks at the end. Noise is left out."""
    layout = read_layout(page)
    blocks = [
        "\n".join(filter(None, _rows(element, region.label if follows_region(region) else None)))
        for region, element in zip(layout.regions, text_regions(page))
    ]
    blocks.append("\n".join(f"[{mark.kind}]" for mark in layout.marks))
    return "\n".join(f"{block}\n" for block in blocks if block)


def texts_of(page: PageType, finds: list[Find]) -> list[str]:
    """What has been read of each find."""
    texts = {segment.id: text_of(segment) for segment in text_segments(page)}
    return [
        (" " if find.host else "\n").join(filter(None, (texts[segment.id] for segment in find.writing)))
        for find in finds
    ]


def _rows(region: TextRegionType, inherited: Label | None) -> Iterator[str]:
    if not region.TextLine and not region.TextRegion:
        yield from (_marked(row, label_of(region)) for row in text_of(region).splitlines() or [""])
    for line in region.TextLine[:: -1 if region.textLineOrder == "bottom-to-top" else 1]:
        yield _line(line, label_of(line) or inherited)


def _line(line: Any, label: Label | None) -> str:
    """Word by word, if the words are of both kinds and hold the text."""
    words = words_as_read(line)
    runs = [(by_hand, [*map(row_of, run)]) for by_hand, run in groupby(words, lambda word: _by_hand(word, label))]
    if len(runs) < 2 or (label and label.kind == "noise") or not any(map(text_of, words)):
        return _marked(row_of(line), label)
    texts = [(by_hand, " ".join(filter(None, run))) for by_hand, run in runs]
    return " ".join(_handwritten(text) if by_hand else text for by_hand, text in texts if by_hand or text)


def _by_hand(word: Any, of_line: Label | None) -> bool:
    label = label_of(word) or of_line
    return label is not None and label.route == "hand"


def _marked(text: str, label: Label | None) -> str:
    if label is None:
        return text or "[not read]"
    return {"hand": _handwritten(text), "print": text or "[printed, not read]", "noise": ""}[label.route]


def _handwritten(text: str) -> str:
    return f"[handwritten: {text}]" if text else "[handwritten, not read]"
