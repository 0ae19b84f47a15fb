"""Teaching a model a collection from a few labelled pages, without the corpus that it was trained on."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..layout import HAND, MARKS, NOWHERE, ROUTE_OF, ROUTES, decide, route_probabilities
from ..learn import likeness
from ..learn.classifier import Classifier, Settings
from ..learn.forest import QUESTIONS, Forest
from ..model.model import Model
from ..pipeline import predict
from ..runtime.progress import progress
from .evaluate import deal, judge
from .examples import UNKNOWN, Examples, likely_classes
from .fit import learned_as
from .further_trees import old_words, retrained
from .judges import Proposed
from .metrics import Outcome

FOLDS = 3
PULLS = (12.0, 6.0)  # in log-odds, at a word that is just like those of one route
LABELLED, UNLABELLED, REHEARSED = (1200, 1.0), (400, 6.0), (1200, 2.0)  # so many words at most, and their slack
CONFIRMING = 0.5  # the share of a pull that a word gets if it is right already: there are many, and they reach far
CHANCE = 0.005  # the share of words by which two moves may differ by luck
OWN_PAGES = 0.5  # how like the others the least like page is made to seem, at most: see `likeness.FAMILIAR`
MARK_DOUBT = 1.5  # how far a collection may need a judge of marks moved, in log-odds


class Move(NamedTuple):
    """How far a model goes towards a collection."""

    retrain: bool  # whether the word classifier learns
    pull: float  # of the `likeness`, which only a model with a page map gets


def adapt(model: Model, pages: Sequence[Examples], settings: Settings | None = None, move: Move | None = None) -> Model:
    """A copy of the model that knows the pages too. Unless told how far to `move`, it tries that on pages left out."""
    settings, taught = settings or Settings(), [page for page in pages if is_teachable(model, page)]
    adapted = replace(model, judges=model.judges | mark_judges(model, pages))
    if not taught and all(adapted.judges[name] is old for name, old in model.judges.items()):
        raise InputError(f"no word was found on ink labelled as one of: {', '.join(model.recipe.classes)}")
    if not taught:
        return adapted
    move = move or (best_move(model, taught, settings)[0] if len(taught) > 1 else moves_of(model)[0])
    tolerance = tolerance_of(model, taught, settings.seed) if move.pull and len(taught) > 1 else 1
    return variants(adapted, taught, settings, [move], tolerance)[move]


def tolerance_of(model: Model, pages: Sequence[Examples], seed: int) -> float:
    """The more alike a collection's pages are, the more like them a page must be for the pull to act on it."""
    scale, least = model.likeness or likeness.empty(old_words(model)[0], len(ROUTES)), 1.0
    for taught, left_out in folds_of(pages):
        learned = likeness.fit(scale, *lessons(model, taught, seed))
        least = min(least, *(learned.pulls_at(page.columns)[:, -1].mean() for page in left_out))
    return OWN_PAGES / max(least, OWN_PAGES)


def folds_of(pages: Sequence[Examples]) -> list[tuple[list[Examples], list[Examples]]]:
    """The pages that are taught, and those that are left out."""
    fold = deal(pages, min(FOLDS, len(pages)), by="page")
    return [([*compress(pages, fold != n)], [*compress(pages, fold == n)]) for n in range(fold.max() + 1)]


def moves_of(model: Model) -> list[Move]:
    """By preference. A pull acts only on pages like those taught, and further trees on all: so they come after it."""
    pulls = [Move(retrain, pull) for retrain in (False, True) for pull in PULLS if model.net]
    return [*pulls, Move(True, 0.0), Move(False, 0.0)]


def variants(
    model: Model, pages: Sequence[Examples], settings: Settings, moves: Sequence[Move], tolerance: float = 1
) -> dict[Move, Model]:
    bases = {True: retrained(model, pages, settings) if any(move.retrain for move in moves) else model, False: model}
    if not any(move.pull for move in moves):
        return {move: bases[move.retrain] for move in moves}
    known = model.likeness or likeness.empty(old_words(model)[0], len(ROUTES))
    new = likeness.fit(known, *lessons(model, pages, settings.seed))
    return {
        move: replace(
            bases[move.retrain], likeness=known.plus(new, move.pull, tolerance) if move.pull else model.likeness
        )
        for move in moves
    }


def lessons(model: Model, pages: Sequence[Examples], seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Columns, the pull that is wanted there, and slack. Without a label, writing stays as it is, and noise noise."""
    rng, (old, old_classes) = np.random.default_rng(seed), old_words(model)
    columns, classes = np.vstack([page.columns for page in pages]), np.concatenate([*map(likely_classes, pages)])
    said = np.vstack([route_probabilities(predict(model, page.words, page.columns)) for page in pages])
    routes, known = np.eye(len(ROUTES)), classes != UNKNOWN
    true = routes[ROUTE_OF[classes[known]]]
    need = CONFIRMING + (1 - CONFIRMING) * np.sqrt((1 - (said[known] * true).sum(axis=1, keepdims=True)).clip(0))
    parts = []
    for rows, wanted, (most, slack) in (
        (columns[known], need * true, LABELLED),
        (columns[~known], np.outer(said[~known, NOWHERE] > 0.8, routes[NOWHERE]), UNLABELLED),
        (old, np.outer(ROUTE_OF[old_classes] == NOWHERE, routes[NOWHERE]), REHEARSED),
    ):
        # The rare route's few words must not be lost in the sample.
        route = (wanted > 0) @ np.arange(1, len(ROUTES) + 1)
        count = np.bincount(route)[route]
        chosen = np.argsort(rng.random(len(rows)) * (count if slack == LABELLED[1] else 1))[:most]
        belongs = np.full(len(chosen), rows is not old)
        parts.append((rows[chosen], np.c_[wanted[chosen], belongs], np.full(len(chosen), slack)))
    columns, wanted, slacks = map(np.concatenate, zip(*parts))
    return columns, wanted, slacks


def best_move(model: Model, pages: Sequence[Examples], settings: Settings) -> tuple[Move, list[Outcome]]:
    """The first move that does as well as any on pages left out, and what it says of each of at least two."""
    outcomes = {move: list[Outcome]() for move in moves_of(model)}
    for taught, left_out in progress(folds_of(pages), "Trying on pages left out"):
        for move, adapted in variants(model, taught, settings, list(outcomes)).items():
            outcomes[move] += judge(adapted, left_out)
    errors = {move: error_of(said) for move, said in outcomes.items()}
    move = next(move for move, error in errors.items() if error <= min(errors.values()) + CHANCE)
    return move, outcomes[move]


def error_of(outcomes: Sequence[Outcome]) -> float:
    """The share of labelled words on the wrong route. Lines that were struck out count too, and false notes."""
    true = np.concatenate([outcome.page.classes for outcome in outcomes])
    said = decide(np.vstack([outcome.probabilities for outcome in outcomes]))
    wrong = np.where(
        true == UNKNOWN, np.concatenate([*map(falsely_written, outcomes)]), ROUTE_OF[said] != ROUTE_OF[true]
    )
    return float(wrong.sum() / np.count_nonzero(true != UNKNOWN))


def falsely_written(outcome: Outcome) -> np.ndarray:
    """For each word, whether it is reported as handwriting and known to be none."""
    true = likely_classes(outcome.page)
    return (ROUTE_OF[decide(outcome.probabilities)] == HAND) & (true != UNKNOWN) & (ROUTE_OF[true] != HAND)


def false_notes(outcomes: Sequence[Outcome]) -> int:
    """The lines that hold such a word."""
    return sum(len(np.unique(outcome.page.words.line[falsely_written(outcome)])) for outcome in outcomes)


def trial(model: Model, pages: Sequence[Examples], settings: Settings | None = None) -> list[Outcome]:
    """Each of at least two pages as judged by a model that was adapted without it."""
    return best_move(model, pages, settings or Settings())[1]


def mark_judges(model: Model, pages: Sequence[Examples]) -> dict[str, Classifier]:
    """Those judges of marks that the pages say something to, made as much milder or stricter as fits that best."""
    judges: dict[str, Classifier] = {}
    question, shifts = QUESTIONS.index("hand"), np.linspace(-4, 4, 81)
    for kind in MARKS:
        rows = [Proposed(page, kind).rows() for page in pages if page.finds]
        if isinstance(old := model.judges.get(kind), Forest) and any(len(each.answers) for each in rows):
            columns, answers, _ = map(np.concatenate, zip(*rows))
            odds = (old.scores(columns)[:, question] + shifts[:, None]) * np.where(answers, 1, -1)
            best = shifts[(np.logaddexp(0, -odds).sum(axis=1) + np.square(shifts / MARK_DOUBT) / 2).argmin()]
            judges[kind] = replace(old, bias=old.bias + np.float32(best) * (np.arange(len(QUESTIONS)) == question))
    return judges


def is_teachable(model: Model, page: Examples) -> bool:
    return bool((learned_as(model.recipe)[page.classes] != UNKNOWN).any())


def rehearsal_error(model: Model, base: Model) -> float:
    """The share of the base's rehearsal words that the model, without context, sends the wrong way."""
    columns, classes = old_words(base)
    said = np.log(route_probabilities(model.classifier.predict(columns)) + 1e-4)
    routes = (said + (model.likeness.predict(columns) if model.likeness else 0)).argmax(axis=1)
    return float(np.mean(routes != ROUTE_OF[classes]))
