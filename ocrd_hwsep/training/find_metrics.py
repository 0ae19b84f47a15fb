"""What a librarian sees: whether plain pages stay quiet, notes are found, and reported finds are real."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays.raster import members
from ..layout import HAND, MARKS, NOWHERE, ROUTE_OF, decide
from ..marks.proposals import overlaps
from .examples import Examples

MATCH = 0.3  # of their union, that the boxes of a reported and a true mark share
MEASURES = (
    *("quiet", "real", "found", "flagged", "cleared", "unmarked"),
    *(f"{kind}_{side}" for kind in MARKS for side in ("found", "real")),
)


def trials(page: Examples, probabilities: np.ndarray, verdict: float, marks: np.ndarray) -> Iterator[tuple[str, bool]]:
    """Each measure that the page counts for, and whether it came out right. `marks` indexes its proposals."""
    if not (finds := page.finds):
        return
    route, false_marks = ROUTE_OF[decide(probabilities)], 0
    for number, kind in enumerate(MARKS):
        true, said = (
            finds.mark_boxes[finds.mark_kinds == number],
            finds.proposal_boxes[marks[finds.proposal_kinds[marks] == number]],
        )
        right = matches(true, said)
        false_marks += len(said) - right
        if finds.marks_known[number] and finds.group != "plain":
            yield from ((f"{kind}_found", n < right) for n in range(len(true)))
            yield from ((f"{kind}_real", n < right) for n in range(len(said)))
    if finds.group == "plain":
        yield from (("quiet", HAND not in route), ("cleared", verdict < 0.5), ("unmarked", not false_marks))
    if finds.group == "mixed":
        note, word, ink = finds.note_words.T
        covered = np.bincount(note, ink * (route[word] == HAND), len(finds.note_ink))
        yield from (("found", found) for found in (covered >= finds.note_ink / 2).tolist())
        yield "flagged", verdict >= 0.5
    if finds.group == "mixed" and finds.all_handwriting:
        writing = np.flatnonzero(route != NOWHERE)
        line = np.cumsum(
            (np.diff(page.words.line[writing], prepend=-1) != 0) | (np.diff(route[writing], prepend=-1) != 0)
        )
        for words in (writing[own] for own in members(line) if route[writing[own[0]]] == HAND):
            yield "real", bool(np.average(finds.written[words], weights=page.words.ink[words]) >= 0.25)


def matches(true: np.ndarray, said: np.ndarray) -> int:
    """How many boxes pair off, one to one."""
    shared, count = overlaps(true, said)[0], 0
    for row in shared:
        if row.max(initial=0) >= MATCH:
            shared[:, row.argmax()], count = 0, count + 1
    return count


def find_figures(trials: Iterable[tuple[str, bool]]) -> dict[str, dict[str, float | None]]:
    counts = Counter(trials)
    totals = {name: counts[name, True] + counts[name, False] for name in MEASURES}
    return {
        name: {"of": total, "rate": counts[name, True] / total if total else None} for name, total in totals.items()
    }
