"""Training the review: the close look, and the judges of runs, of the page, and of stamps and signatures.

All learn from what the stages before them said of pages that those had not seen, and so from their real mistakes.
Each judge sees every page with the close look and without, since adapting judges words without their pixels.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..layout import HAND, MARKS, NOWHERE, PRINT, ROUTE_OF, ROUTES, route_probabilities
from ..learn import yes_no
from ..learn.boosting import HAND_WEIGHT
from ..learn.classifier import Classifier, Settings
from ..marks.proposals import NAMES as MARK_NAMES
from ..marks.proposals import looked_at, overlaps, with_answers
from ..net.close_look import ANSWERS, window_round
from ..net.runtime import Net
from ..review import doubts, verdict
from ..review.runs import Runs
from .close_look import Looking
from .close_look.questions import UNANSWERED, Questions
from .examples import UNKNOWN, Examples, likely_classes
from .scoring import MATCH

FEWEST = 30  # examples of each answer; with fewer, a model goes without that judge
MADE = 0.4  # the weight of a drawn page beside a real one
# The weight of a true mark. A miss costs more than a false find.
MARK_WEIGHT = {"stamp": 8.0, "signature": 4.0}
# The columns that a judge of marks heeds; with all, it learns the collections. The first can only speak for a mark.
SURETIES = ("area", "area_peak", "area_upper_quartile", "area_sure", "area_share", "mass", "close")
CIRCUMSTANCES = (
    *("looked", "reading", "width", "height", "stamp", "hand", "writing_below", "across", "share_of_hand"),
    *("hand_left", "hand_right"),  # a signature is no part of a line
)
SAMPLES = (12, 20, 6)  # words of each route on a page, that only teach the close look


class Rows(NamedTuple):
    columns: np.ndarray
    answers: np.ndarray
    weights: np.ndarray


class Proposed:
    """The proposals for one kind of mark on a page. Unless all its marks are labelled, only true ones are known."""

    def __init__(self, page: Examples, kind: str) -> None:
        finds, number = page.finds, MARKS.index(kind)
        assert finds
        self.kind, own = kind, finds.proposal_kinds == number
        self.boxes, self.columns = finds.proposal_boxes[own], finds.proposal_columns[own]
        fit = overlaps(self.boxes, finds.mark_boxes[finds.mark_kinds == number])[0].max(axis=1, initial=0)
        self.answers = np.select([fit >= MATCH + 0.05, (fit < MATCH) & finds.marks_known[number]], [1, 0], UNANSWERED)
        self.weights = worth(page) * np.where(self.answers == 1, MARK_WEIGHT[kind], 1)
        self.chosen = looked_at(self.boxes, self.columns)

    def rows(self, seen: np.ndarray | None = None) -> Rows:
        """`seen` is what the close look said of the chosen ones, if it was taken."""
        chosen, seen = ([], np.zeros((0, len(ANSWERS)))) if seen is None else (self.chosen, seen)
        columns, known = with_answers(self.kind, self.boxes, self.columns, chosen, seen), self.answers != UNANSWERED
        return Rows(columns[known], self.answers[known], self.weights[known])


class Case:
    """A page with words, as it comes to the review; and the right answers."""

    def __init__(self, page: Examples, first: np.ndarray, second: np.ndarray) -> None:
        self.page, self.runs = page, Runs(page.words, second)
        self.group = page.finds.group if page.finds else ""
        self.routes, self.chosen = true_routes(page, self.runs), doubts.doubted(self.runs)
        self.marks = [Proposed(page, kind) for kind in MARKS]
        self.samples = sampled_words(page, self.runs, route_probabilities(first))
        # What the close look said of the chosen runs, and of the chosen proposals of each kind.
        self.seen: list[np.ndarray] = []

    def questions(self) -> Questions:
        """Each window is asked one thing."""
        windows = doubts.windows_on(self.runs, self.chosen)
        windows += [window_round(box) for each in self.marks for box in each.boxes[each.chosen]]
        parts = [self.routes[self.chosen], *(each.answers[each.chosen] for each in self.marks)]
        asked = np.repeat(np.eye(len(parts), dtype=bool), [len(part) for part in parts], axis=0)
        samples = np.full((len(self.samples), len(parts)), UNANSWERED)
        samples[:, 0] = ROUTE_OF[likely_classes(self.page)[self.samples]]
        answers = np.vstack([np.where(asked, np.concatenate(parts)[:, None], UNANSWERED), samples])
        on_samples = [doubts.window_on(self.runs, np.array([word])) for word in self.samples]
        return Questions(windows + on_samples, answers, len(windows))

    def take(self, answers: np.ndarray) -> None:
        self.seen = np.split(answers, np.cumsum([len(self.chosen), *(len(each.chosen) for each in self.marks)]))

    def evidence(self, closely: bool) -> verdict.Evidence:
        return verdict.Evidence(self.runs, *((self.chosen, self.seen[0]) if closely else verdict.NO_LOOK))

    def run_rows(self, closely: bool) -> Rows:
        """The runs of one state share their weight: it is the lone note and the lone false line that matter.

        A plain page gives none. To keep it quiet is the verdict's task, which spares the notes of all other pages.
        """
        state, by_hand = self.runs.state, self.routes == HAND
        known = (self.routes != UNANSWERED) & (self.group != "plain")
        weights = worth(self.page) * np.bincount(state)[state] ** -0.6 * np.where(by_hand, HAND_WEIGHT, 1)
        return Rows(self.evidence(closely).of_runs()[known], by_hand[known], weights[known])

    def page_rows(self, closely: bool) -> Rows:
        """A page that is all handwriting is an easy question, and weighs little."""
        asked, by_hand = int(bool(self.group) or self.page.page_ink[ROUTE_OF == HAND].any()), self.group != "plain"
        weight = worth(self.page) * (1 if self.group else 0.2)
        return Rows(self.evidence(closely).of_page()[None][:asked], np.full(asked, by_hand), np.full(asked, weight))


def worth(page: Examples) -> float:
    return MADE if "synthetic-" in page.key else 1.0


def sampled_words(page: Examples, runs: Runs, first: np.ndarray) -> np.ndarray:
    """Doubts alone are too few to learn from, and too odd. Words that the first stage got wrong are preferred."""
    classes, rng, chosen = likely_classes(page), np.random.default_rng(len(page.words)), []
    for route, count in enumerate(SAMPLES):
        own = np.flatnonzero((classes != UNKNOWN) & (ROUTE_OF[classes] == route))
        appeal = (1.1 - first[own, route]) * runs.word_length[own].clip(0.1, 2)
        chosen.append(own[np.argsort(rng.exponential(size=len(own)) / appeal)[:count]])
    return np.concatenate(chosen)


def true_routes(page: Examples, runs: Runs) -> np.ndarray:
    """For each run its route, or `UNANSWERED`."""
    classes = likely_classes(page)
    shares = runs.mean(np.eye(len(ROUTES) + 1)[np.where(classes == UNKNOWN, len(ROUTES), ROUTE_OF[classes])])
    printed, written, noise, unknown = shares.T
    known = [written >= 0.4, written + unknown >= 0.25, printed > noise]
    return np.select(known, [HAND, UNANSWERED, PRINT], NOWHERE)


def fit_review(
    pages: Sequence[Examples],
    first: Sequence[np.ndarray],
    second: Sequence[np.ndarray],
    seed: int,
    looking: Looking | None = None,
) -> tuple[dict[str, Classifier], tuple[Net, ...]]:
    """The judges and the close look. `first` and `second` hold each page's probabilities from those stages."""
    each_page = [Case(*each) if len(each[0].words) else None for each in zip(pages, first, second)]
    cases, close_look = [case for case in each_page if case], tuple[Net, ...]()
    if looking:
        none = Questions([], np.zeros((0, 1 + len(MARKS)), int), 0)
        close_look, answers = looking([case.questions() if case else none for case in each_page])
        for case, own in zip(cases, compress(answers, each_page)):
            case.take(own)
    judges = fit_judges(cases, seed, [False, True] if close_look else [False])
    return judges, close_look if judges else ()


def fit_judges(cases: Sequence[Case], seed: int, ways: Sequence[bool]) -> dict[str, Classifier]:
    """`ways` says whether the close look is taken, for each time that a page is seen."""
    views = [(case, way) for case in cases for way in ways]
    stumps = Settings(depth=1, seed=seed)
    runs = fit_yes_no([case.run_rows(way) for case, way in views], Settings(seed=seed))
    page = fit_yes_no(balanced([case.page_rows(way) for case, way in views]), stumps, smooth=True)
    both = {"runs": runs, "page": page} if runs and page else {}
    return both | fit_mark_judges(cases, seed, ways)


def fit_mark_judges(cases: Sequence[Case], seed: int, ways: Sequence[bool]) -> dict[str, Classifier]:
    rising, heeded = np.isin(MARK_NAMES, SURETIES), np.isin(MARK_NAMES, SURETIES + CIRCUMSTANCES)
    judges = {}
    for number, kind in enumerate(MARKS):
        rows = [case.marks[number].rows(case.seen[1 + number] if way else None) for case in cases for way in ways]
        rows = [each._replace(columns=each.columns * heeded) for each in rows]
        if judge := fit_yes_no(rows, Settings(seed=seed), rising):
            judges[kind] = judge
    return judges


def balanced(parts: Sequence[Rows]) -> list[Rows]:
    """Both answers weigh the same, so that the verdict does not depend on how many plain pages were at hand."""
    totals = sum(np.bincount(each.answers, each.weights, 2) for each in parts) + np.full(2, 1e-9)
    return [each._replace(weights=each.weights / totals[each.answers.astype(int)]) for each in parts]


def fit_yes_no(
    parts: Sequence[Rows], settings: Settings, rising: bool | np.ndarray = True, smooth: bool = False
) -> Classifier | None:
    if not parts:
        return None
    rows = Rows(*map(np.concatenate, zip(*parts)))
    enough = FEWEST <= rows.answers.sum() <= len(rows.answers) - FEWEST
    return yes_no.fit(*rows, settings, rising, smooth) if enough else None
