"""Training the judges: of lines of handwriting, of the page, and of stamps and signatures.

All learn from what the stages before them said of pages that those had not seen, and so from their real mistakes.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..layout import HAND, HANDWRITTEN, MARKS, NOISE, PRINT, PRINTED, ROUTE_OF
from ..learn import boosting, yes_no
from ..learn.classifier import Classifier, Settings
from ..marks import notes, verdict
from ..marks.proposals import overlaps
from .examples import UNKNOWN, Examples, likely_classes
from .find_metrics import MATCH

FEWEST = 30  # examples of each answer; with fewer, a model goes without that judge
MADE = 0.4  # the weight of a drawn page beside a real one
# The weight of a true mark. A miss costs more than a false find, and true signatures are few.
MARK_WEIGHT = {"stamp": 2.0, "signature": 6.0}


class Rows(NamedTuple):
    columns: np.ndarray
    answers: np.ndarray
    weights: np.ndarray


def fit_judges(
    pages: Sequence[Examples], first: Sequence[np.ndarray], second: Sequence[np.ndarray], fold: np.ndarray, seed: int
) -> dict[str, Classifier]:
    """`first` and `second` hold each page's probabilities from those stages."""
    marks = {
        kind: fit_yes_no([mark_rows(page, kind) for page in pages], Settings(depth=4, seed=seed)) for kind in MARKS
    }
    heard = [notes.hearing(page.words, *guesses) for page, *guesses in zip(pages, first, second)]
    lines = [note_rows(page, *each) for page, each in zip(pages, heard)]
    written = [bool(page.finds and page.finds.group != "plain") for page in pages]
    judges = {"alarms": fit_notes(lines, seed), "notes": fit_notes(list(compress(lines, written)), seed)}
    if alarms := judges["alarms"]:
        others = [fit_notes(list(compress(lines, fold != n)), seed) or alarms for n in range(fold.max() + 1)]
        rows = [
            verdict_rows(page, verdict.columns(page.words, alone, guess, runs, others[n].predict(columns)))
            for page, alone, guess, (runs, columns), n in zip(pages, first, second, heard, fold)
            if len(guess)
        ]
        judges["verdict"] = fit_yes_no(rows, Settings(depth=2, seed=seed), rising=True)
    return {name: judge for name, judge in (marks | (judges if all(judges.values()) else {})).items() if judge}


def fit_yes_no(parts: Sequence[Rows], settings: Settings, rising: bool = False) -> Classifier | None:
    rows = Rows(*map(np.concatenate, zip(*parts)))
    return yes_no.fit(*rows, settings, rising) if FEWEST <= rows.answers.sum() <= len(rows.answers) - FEWEST else None


def fit_notes(parts: Sequence[Rows], seed: int) -> Classifier | None:
    if not parts:
        return None
    columns, classes, weights = map(np.concatenate, zip(*parts))
    if not FEWEST <= np.count_nonzero(classes == HANDWRITTEN) <= len(classes) - FEWEST:
        return None
    return boosting.fit(columns, classes, weights / weights.mean(), Settings(200, 4, seed), hand_weight=1)


def worth(page: Examples) -> float:
    return MADE if "synthetic-" in page.key else 1.0


def note_rows(page: Examples, runs: list[np.ndarray], columns: np.ndarray) -> Rows:
    """A page's lines of one answer share their weight: it is the lone note and the lone false line that matter."""
    classes, known, answers = likely_classes(page), [], []
    for number, run in enumerate(runs):
        route = np.where(classes[run] == UNKNOWN, len(ROUTE_OF), ROUTE_OF[classes[run]])
        share = np.bincount(route, page.words.ink[run], len(ROUTE_OF) + 1) / page.words.ink[run].sum()
        if share[HAND] >= 0.4 or share[HAND] + share[-1] < 0.25:
            known.append(number)
            answers.append(HANDWRITTEN if share[HAND] >= 0.4 else PRINTED if share[PRINT] > 0.5 else NOISE)
    by_hand = (np.array(answers, int) == HANDWRITTEN).astype(int)
    return Rows(columns[known], np.array(answers, int), worth(page) * np.bincount(by_hand)[by_hand] ** -0.6)


def verdict_rows(page: Examples, columns: np.ndarray) -> Rows:
    """A page that is all handwriting is an easy question, and weighs little."""
    group = page.finds.group if page.finds else ""
    asked = int(bool(group) or page.page_ink[ROUTE_OF == HAND].any())
    weight = worth(page) * (1 if group else 0.2)
    return Rows(columns[None][:asked], np.full(asked, group != "plain"), np.full(asked, weight))


def mark_rows(page: Examples, kind: str) -> Rows:
    """Where a page's marks are not all labelled, only the proposals that match one are known."""
    finds, number = page.finds, MARKS.index(kind)
    assert finds
    own = finds.proposal_kinds == number
    fit = overlaps(finds.proposal_boxes[own], finds.mark_boxes[finds.mark_kinds == number])[0].max(axis=1, initial=0)
    right = fit >= MATCH + 0.05
    known = right | ((fit < MATCH) & finds.marks_known[number])
    return Rows(
        finds.proposal_columns[own][known], right[known], worth(page) * np.where(right[known], MARK_WEIGHT[kind], 1)
    )
