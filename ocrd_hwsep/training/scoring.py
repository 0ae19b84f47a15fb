"""What users get, against the truth: a layout's words, lines, notes and marks. See docs/measures.md."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, SupportsInt

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..images.tone import to_grey
from ..layout import MARKS, Layout, Line, Segment, leaves_of
from ..lines.areas import area_of
from ..marks.proposals import boxes_round, overlaps
from .pages import LabelledPage, filled

MATCH = 0.3  # of their union, that the boxes of a reported and a true mark share
SAME_INK = 0.7  # likewise the ink of a reported and a true line
BITS = {"print": 1, "hand": 2}


class Fault(NamedTuple):
    """A false find or a miss. The higher its weight, the worse it is among its kind."""

    kind: str
    weight: float
    polygon: np.ndarray


@dataclass(eq=False)
class Tally:
    counts: Counter[tuple[str, bool]] = field(default_factory=Counter)  # by measure, and whether it came out right
    faults: list[Fault] = field(default_factory=list)

    def count(self, measure: str, right: object, times: SupportsInt = 1) -> None:
        self.counts[measure, bool(right)] += int(times)


def route_of(segment: Segment) -> str | None:
    return segment.label.route if segment.label and segment.label.route in BITS else None


def areas_of(segments: Iterable[Segment], shape: tuple[int, ...]) -> Iterator[tuple[Segment, Patch]]:
    """The largest first, so that a small segment shows when it is painted over a large one."""
    for segment in sorted(segments, key=lambda each: -cv2.contourArea(np.float32(each.polygon))):
        if area := area_of([segment.polygon], shape):
            yield segment, area


class Truth:
    def __init__(self, page: LabelledPage) -> None:
        self.page, self.shape = page, page.truth.shape
        self.segments = [leaf for region in page.regions for leaf in leaves_of(region) if len(leaf.polygon)]
        self.lines = [segment for segment in self.segments if isinstance(segment, Line) and route_of(segment)]
        self.notes = [segment for segment in self.segments if route_of(segment) == "hand"]

    @cached_property
    def ink(self) -> np.ndarray:
        """For each pixel its route's bit, or 0 for paper, ruled lines, and ink without a label or with two.

        It owes nothing to the method: each segment has Otsu's threshold, on an evenly lit page.
        """
        grey, side = to_grey(self.page.image), max(self.shape)
        paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((side // 80 | 1, side // 80 | 1), np.uint8))
        even, (claims, dark) = cv2.divide(grey, paper, scale=255), np.zeros((2, *self.shape), np.uint8)
        for segment, area in areas_of(self.segments, self.shape):
            threshold = min(215, cv2.threshold(even[area.window][area.mask], 0, 255, cv2.THRESH_OTSU)[0])
            dark[area.window] |= area.mask & (even[area.window] <= threshold)
            claims[area.window] |= area.mask * np.uint8(BITS.get(route_of(segment) or "", 0))
        length = max(1, side // 20)
        for rule in (1, length), (length, 1):
            dark &= ~cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones(rule, np.uint8))
        return dark * claims * (claims != sum(BITS.values()))


def tally(page: LabelledPage, layout: Layout, kind: str, regions_given: bool) -> Tally:
    """`kind` is that of the page's collection: "plain", "marks", "mixed" or any other."""
    result, truth = Tally(), Truth(page)
    notes = [line for line in layout.lines() if route_of(line) == "hand"]
    flagged = bool(notes) if layout.handwriting is None else layout.handwriting >= 0.5
    if kind == "plain":
        result.faults += [Fault("false note", confidence_of(note), note.polygon) for note in notes]
        result.count("quiet", not notes)
        result.count("cleared", not flagged)
        result.count("unmarked", not sum(match_marks(page, layout, mark, result)[2] for mark in MARKS))
    elif kind == "marks":
        for mark in (mark for mark in MARKS if mark in page.all_marks):
            right, missed, false = match_marks(page, layout, mark, result)
            for measure, wrong in (f"{mark}_found", missed), (f"{mark}_real", false):
                result.count(measure, True, right)
                result.count(measure, False, wrong)
    else:
        said = count_words(truth, layout, result)
        count_lines(truth, layout, result)
        if kind == "mixed" and truth.notes:
            count_found(truth, said, result)
            result.count("flagged", flagged)
        if page.all_handwriting:
            count_real(truth, notes, result)
        for true, region in zip(page.regions, layout.regions) if regions_given else ():
            if (routes := {route_of(leaf) for leaf in leaves_of(true)}) in ({"print"}, {"hand"}):
                result.count("region", route_of(region) in routes)
    return result


def confidence_of(segment: Segment) -> float:
    return segment.label.confidence if segment.label else 0.0


def count_words(truth: Truth, layout: Layout, result: Tally) -> np.ndarray:
    """Counts words and ink. Returns for each pixel the bit of the word over it."""
    said = np.zeros(truth.shape, np.uint8)
    for word, area in areas_of(layout.words(), truth.shape):
        said[area.window][area.mask] = BITS.get(route_of(word) or "", 0)
        _, printed, written = np.bincount(truth.ink[area.window][area.mask], minlength=3)
        if max(printed, written) >= max(20, 0.02 * np.count_nonzero(area.mask)):
            route = "hand" if written > printed else "print"
            result.count(f"word_{route}", route_of(word) == route)
    for route, bit in BITS.items():
        over = said[truth.ink == bit]
        result.count(f"ink_{route}", True, np.count_nonzero(over == bit))
        result.count(f"ink_{route}", False, np.count_nonzero(over != bit))
    return said


def count_lines(truth: Truth, layout: Layout, result: Tally) -> None:
    if not truth.lines:
        return
    owner, found = np.zeros(truth.shape, np.int32), [area for _, area in areas_of(layout.lines(), truth.shape)]
    for number, area in enumerate(found, 1):
        owner[area.window][area.mask] = number
    held, matches = np.bincount(owner[truth.ink > 0], minlength=len(found) + 1), 0
    for line, area in areas_of(truth.lines, truth.shape):
        shared = np.bincount(owner[area.window][area.mask & (truth.ink[area.window] > 0)], minlength=len(held))
        if shared.sum() >= 100:
            fit = (shared / (shared.sum() + held - shared))[1:].max(initial=0)
            result.count("line", fit >= SAME_INK)
            result.faults += [Fault("broken line", 1 - fit, line.polygon)] * int(fit < SAME_INK)
            matches += fit >= SAME_INK
    lined = filled(truth.page, [line.polygon for line in truth.lines])
    on_lines = sum(lined[area.window][area.mask].mean() >= 0.5 for area in found)
    result.count("intact", True, matches)
    result.count("intact", False, max(0, on_lines - matches))


def count_found(truth: Truth, said: np.ndarray, result: Tally) -> None:
    for note, area in areas_of(truth.notes, truth.shape):
        over = said[area.window][area.mask & (truth.ink[area.window] == BITS["hand"])]
        if len(over) >= 30:
            found = np.mean(over == BITS["hand"]) >= 0.5
            result.count("found", found)
            result.faults += [Fault("missed note", len(over) / truth.ink.size, note.polygon)] * (not found)


def count_real(truth: Truth, notes: Sequence[Segment], result: Tally) -> None:
    possible = filled(truth.page, [each.polygon for each in truth.segments if route_of(each) != "print"])
    for note, area in areas_of(notes, truth.shape):
        real = possible[area.window][area.mask].mean() >= 0.25
        result.count("real", real)
        result.faults += [Fault("false note", confidence_of(note), note.polygon)] * (not real)


def match_marks(page: LabelledPage, layout: Layout, kind: str, result: Tally) -> tuple[int, int, int]:
    """How many marks of a kind pair off, one to one; how many are missed; and how many are false."""
    true, said = ([mark for mark in marks if mark.kind == kind] for marks in (page.marks, layout.marks))
    shared = overlaps(*(boxes_round([mark.polygon for mark in marks]) for marks in (true, said)))[0]
    paired = []
    for mark, row in zip(true, shared):
        if row.max(initial=0) >= MATCH:
            paired.append(int(row.argmax()))
            shared[:, paired[-1]] = 0
        else:
            result.faults.append(Fault(f"missed {kind}", 1 - row.max(initial=0), mark.polygon))
    false = [mark for number, mark in enumerate(said) if number not in paired]
    result.faults += [Fault(f"false {kind}", mark.confidence, mark.polygon) for mark in false]
    return len(paired), len(true) - len(paired), len(false)
