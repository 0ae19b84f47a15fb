"""What a recogniser read in a line, and how that is written into the classified line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import TextEquivType, TextLineType, WordType

from .. import custom
from ..geometry import fit_inside, points_of, shape_of, shapes_of, to_points
from ..labels import label_of
from ..text import joined, ranked, text_of


@dataclass
class Reading:
    """Texts with the preferred one first, and the words of that one."""

    equivs: list[TextEquivType]
    words: list[WordType] = field(default_factory=list)
    style: Any = None

    @property
    def confidence(self) -> float:
        return self.equivs[0].conf or 0.0


def reading_of(after: Any, before: Any = None) -> Reading | None:
    """The text that a line or a region gained since it was `before`, if any."""
    old_words = {word.id: text_of(word) for word in getattr(before, "Word", ())}
    words = list(getattr(after, "Word", ()))
    if any(word.id not in old_words for word in words):  # Kraken adds its words to those that it is given
        words = [word for word in words if old_words.get(word.id) != text_of(word)]
    if all(text_of(word) in ("", old_words.get(word.id)) for word in words):
        words = []
    old_texts = {(equiv.Unicode, equiv.conf) for equiv in before.TextEquiv} if before else set()
    equivs = [equiv for equiv in ranked(after.TextEquiv) if (equiv.Unicode or "").strip()]
    kept = [equiv for equiv in equivs if (equiv.Unicode, equiv.conf) in old_texts]
    new = [equiv for equiv in equivs if (equiv.Unicode, equiv.conf) not in old_texts]
    if words and not new:
        new = [joined(words, " ")]
        kept = [equiv for equiv in kept if equiv.Unicode != new[0].Unicode]
    return Reading(new + kept, words, after.TextStyle) if new else None


def in_a_row(lines: Sequence[TextLineType]) -> Reading | None:
    """The reading of a line that a recogniser cut into these pieces."""
    pieces = [(line, reading) for line in lines if (reading := reading_of(line))]
    if len(pieces) < 2:
        return pieces[0][1] if pieces else None
    for line, reading in pieces:
        line.TextEquiv = reading.equivs
    words = [word for _, reading in pieces for word in reading.words]
    complete = all(reading.words for _, reading in pieces)
    return Reading([joined([line for line, _ in pieces], " ")], words if complete else [])


def write_texts(segment: Any, readings: Sequence[Reading]) -> Reading:
    """Give a segment the texts of all readings, the most confident first. Returns that one."""
    readings = sorted(readings, key=lambda reading: -reading.confidence)
    distinct = {(equiv.Unicode, equiv.conf): equiv for reading in readings for equiv in reading.equivs}
    segment.TextEquiv = list(distinct.values())
    if len(distinct) > 1:
        for index, equiv in enumerate(segment.TextEquiv, 1):
            equiv.index = index
    segment.TextStyle = segment.TextStyle or readings[0].style
    return readings[0]


def write_line(line: TextLineType, readings: Sequence[Reading], joins: set[tuple[str, str]]) -> None:
    """Give a line the texts of all readings, and the words of the most confident one."""
    best = write_texts(line, readings)
    if best.words:
        _inherit_labels(best.words, line.Word)
        line.Word = best.words
        fit_children(line.Word, [line] * len(line.Word))
        read = [word for word in line.Word for _ in word.Glyph]
        fit_children([glyph for word in line.Word for glyph in word.Glyph], read)

    step = -1 if line.readingDirection == "right-to-left" else 1
    forward, backward = (joined(line.Word[::way], " ", joins).Unicode for way in (step, -step))
    wanted = "".join(text_of(line).split())
    if "".join(forward.split()) != wanted and "".join(backward.split()) == wanted:
        line.Word.reverse()  # Kraken's are in the order of reading, but OCR-D's run from the left
        forward = backward
    if forward and (best.words or "".join(forward.split()) == wanted):
        line.TextEquiv[0].Unicode = forward  # recognisers leave double spaces
    elif forward:  # the words still hold an older reading
        for part in (part for word in line.Word for part in (word, *word.Glyph)):
            part.TextEquiv = []


def fit_children(children: Sequence[Any], parents: Sequence[Any]) -> None:
    """Clip each child to its parent. One that lies wholly outside takes the parent's outline, and keeps its text."""
    shapes = {id(parent): parent for parent in parents}
    shapes = {key: shape_of(points_of(parent.Coords)) for key, parent in shapes.items()}
    fitted = fit_inside([points_of(child.Coords) for child in children], [shapes[id(parent)] for parent in parents])
    for child, parent, polygon in zip(children, parents, fitted):
        child.Coords.points = parent.Coords.points if polygon is None else to_points(polygon)


def _inherit_labels(words: Sequence[WordType], classified: Sequence[WordType]) -> None:
    """Each of the recogniser's words takes the label of the classified word that it overlaps most."""
    labelled = [word for word in classified if label_of(word)]
    if not labelled:
        return
    new, old = (shapes_of([points_of(word.Coords) for word in group]) for group in (words, labelled))
    for word, shared in zip(words, shapely.area(shapely.intersection(new[:, None], old))):
        source = labelled[np.argmax(shared)]
        if shared.any() and not label_of(word):
            word.production = source.production
            for name, values in custom.parse(source.custom).items():
                if name in ("hwsep", "structure"):
                    word.custom = custom.put(word.custom, name, values)
