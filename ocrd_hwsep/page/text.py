"""Text that agrees between words, lines and regions, by the rules of OCR-D's validator."""

from collections.abc import Sequence
from typing import Any

from ocrd_models.ocrd_page import PageType, TextEquivType, TextRegionType

from .order import reading_order
from .regions import all_regions


def ranked(equivs: Sequence[TextEquivType]) -> list[TextEquivType]:
    """The preferred text first."""
    return sorted(equivs, key=lambda equiv: (equiv.index is None, equiv.index))


def text_of(segment: Any) -> str:
    return (ranked(segment.TextEquiv)[0].Unicode or "").strip() if segment.TextEquiv else ""


def row_of(segment: Any) -> str:
    """The text without line breaks."""
    return " ".join(text_of(segment).splitlines())


def words_as_read(line: Any) -> list[Any]:
    """OCR-D lists those of a right-to-left line from the last to the first, but Kraken does not: the text tells."""
    if line.readingDirection != "right-to-left":
        return line.Word
    forwards = text_of(line).split() == " ".join(map(text_of, line.Word)).split()
    backwards = text_of(line).split() == " ".join(map(text_of, line.Word[::-1])).split()
    return line.Word if forwards and not backwards else line.Word[::-1]


def joins_of(page: PageType) -> set[tuple[str, str]]:
    """The pairs of segments that have no white space between them."""
    relations = page.Relations.Relation if page.Relations else []
    return {
        (relation.SourceRegionRef.regionRef, relation.TargetRegionRef.regionRef)
        for relation in relations
        if relation.type_ == "join"
    }


def joined(parts: Sequence[Any], separator: str, joins: set[tuple[str, str]] | None = None) -> TextEquivType:
    """The parts' texts in a row, with the mean of their confidences."""
    text = "".join(
        text_of(part) + separator * ((part.id, following.id) not in (joins or ()))
        for part, following in zip(parts, [*parts[1:], *parts[:1]])
    )
    confidences = [ranked(part.TextEquiv)[0].conf for part in parts if text_of(part)]
    known = [confidence for confidence in confidences if confidence is not None]
    return TextEquivType(Unicode=text.strip(), conf=sum(known) / len(known) if known else None)


def rebuild_regions(page: PageType, changed: set[str]) -> None:
    """Derive the text of the regions with these ids from their lines, and that of the regions around them."""
    rank = {region_id: position for position, region_id in enumerate(reading_order(page))}
    joins, changed = joins_of(page), set(changed)
    for region in reversed(list(all_regions(page))):  # the innermost first
        inner = region.TextRegion
        if not isinstance(region, TextRegionType) or changed.isdisjoint(part.id for part in [region, *inner]):
            continue
        changed.add(region.id)
        if all(part.id in rank for part in inner):
            inner = sorted(inner, key=lambda part: rank[part.id])
        lines = region.TextLine[:: -1 if region.textLineOrder == "bottom-to-top" else 1]
        if lines or inner:
            texts = [text for parts in (lines, inner) if (text := joined(parts, "\n", joins)).Unicode]
            # With text both in its lines and in inner regions, no text of its own agrees with both.
            region.TextEquiv = texts if len(texts) == 1 else []


def drop_relations(page: PageType, gone: set[str]) -> None:
    """Remove the relations that would name a segment that is gone."""
    if page.Relations:
        page.Relations.Relation = [
            relation
            for relation in page.Relations.Relation
            if gone.isdisjoint((relation.SourceRegionRef.regionRef, relation.TargetRegionRef.regionRef))
        ]
        if not page.Relations.Relation:
            page.Relations = None
