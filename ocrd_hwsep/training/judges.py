"""Training the judges: of lines of handwriting, of the page, and of stamps and signatures.

All learn from what the stages before them said of pages that those had not seen, and so from their real mistakes.
"""

from collections.abc import Sequence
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
NOTE_WEIGHT, MARK_WEIGHT = 1.0, 1.3


class Rows(NamedTuple):
    columns: np.ndarray
    answers: np.ndarray
    weights: np.ndarray


def fit_judges(
    pages: Sequence[Examples], guesses: Sequence[np.ndarray], fold: np.ndarray, seed: int
) -> dict[str, Classifier]:
    judges: dict[str, Classifier] = {}
    lines = [note_rows(page, guess) for page, guess in zip(pages, guesses)]
    if judge := fit_notes(lines, seed):
        judges["notes"] = judge
        others = [fit_notes([each for each, own in zip(lines, fold) if own != n], seed) for n in range(fold.max() + 1)]
        guesses = [
            notes.reviewed(page.words, guess, others[n] or judge) for page, guess, n in zip(pages, guesses, fold)
        ]
    questions = {"verdict": [verdict_rows(page, guess) for page, guess in zip(pages, guesses)]}
    questions |= {kind: [mark_rows(page, kind) for page in pages] for kind in MARKS}
    for name, parts in questions.items():
        rows = Rows(*map(np.concatenate, zip(*parts)))
        if FEWEST <= rows.answers.sum() <= len(rows.answers) - FEWEST:
            judges[name] = yes_no.fit(
                *rows, Settings(depth=2 if name == "verdict" else 4, seed=seed), name == "verdict"
            )
    return judges


def fit_notes(parts: Sequence[Rows], seed: int) -> Classifier | None:
    if not parts:
        return None
    columns, classes, weights = map(np.concatenate, zip(*parts))
    if not FEWEST <= np.count_nonzero(classes == HANDWRITTEN) <= len(classes) - FEWEST:
        return None
    return boosting.fit(columns, classes, weights / weights.mean(), Settings(300, 5, seed), NOTE_WEIGHT)


def worth(page: Examples) -> float:
    return MADE if "synthetic-" in page.key else 1.0


def note_rows(page: Examples, guess: np.ndarray) -> Rows:
    """A page's lines of one answer share their weight: it is the lone note and the lone false line that matter."""
    runs, classes = notes.candidates(page.words, guess) if len(guess) else [], likely_classes(page)
    known, answers = [], []
    for run in runs:
        route = np.where(classes[run] == UNKNOWN, len(ROUTE_OF), ROUTE_OF[classes[run]])
        share = np.bincount(route, page.words.ink[run], len(ROUTE_OF) + 1) / page.words.ink[run].sum()
        if share[HAND] >= 0.4 or share[HAND] + share[-1] < 0.25:
            known.append(run)
            answers.append(HANDWRITTEN if share[HAND] >= 0.4 else PRINTED if share[PRINT] > 0.5 else NOISE)
    by_hand = (np.array(answers, int) == HANDWRITTEN).astype(int)
    columns = notes.columns(page.words, guess, known) if known else np.zeros((0, notes.COLUMNS), np.float32)
    return Rows(columns, np.array(answers, int), worth(page) * np.bincount(by_hand)[by_hand] ** -0.6)


def verdict_rows(page: Examples, guess: np.ndarray) -> Rows:
    """Only plain and mixed pages: one that is all handwriting is no question."""
    asked = bool(page.finds and page.finds.group)
    answer = bool(page.finds and page.finds.group == "mixed")
    return Rows(
        verdict.columns(page.words, guess)[None][: int(asked)],
        np.full(int(asked), answer),
        np.full(int(asked), worth(page)),
    )


def mark_rows(page: Examples, kind: str) -> Rows:
    """Where a page's marks are not all labelled, only the proposals that match one are known."""
    finds, number = page.finds, MARKS.index(kind)
    assert finds
    own = finds.proposal_kinds == number
    fit = overlaps(finds.proposal_boxes[own], finds.mark_boxes[finds.mark_kinds == number])[0].max(axis=1, initial=0)
    right = fit >= MATCH + 0.05
    known = right | ((fit < MATCH) & finds.marks_known[number])
    return Rows(finds.proposal_columns[own][known], right[known], worth(page) * np.where(right[known], MARK_WEIGHT, 1))
