"""Running a model, or a recipe fold by fold, over labelled pages. `metrics` turns the outcomes into figures."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..context.assemble import Verdicts
from ..errors import InputError
from ..layout import CLASSES, MARKS
from ..learn.classifier import Settings
from ..learn.yes_no import chances
from ..marks.proposals import accepted
from ..model.methods import VOTES
from ..model.model import Model, Recipe
from ..pipeline import chosen, judge_page
from .examples import Examples
from .find_metrics import trials
from .fit import fit
from .metrics import SILENT, Outcome


def judge(
    model: Model, pages: Iterable[Examples], context: str | None = None, vote: str | None = None
) -> list[Outcome]:
    """What the model says of each page's words and regions, by its own context and vote unless others are named."""
    said = ((page, judge_page(model, page.words, page.columns, context)) for page in pages)
    return [outcome_of(model, page, probabilities, vote, verdict) for page, (probabilities, verdict) in said]


def outcome_of(
    model: Model, page: Examples, probabilities: np.ndarray, vote: str | None = None, verdict: float = 0.0
) -> Outcome:
    """Let the words of each region vote."""
    vote = vote or model.recipe.vote
    voter, learned = chosen(VOTES, vote, "vote"), model.votes.get(vote)
    if voter.learner and learned is None:
        raise InputError(f"the model has not learned the vote '{vote}'")
    verdicts = Verdicts(page.words, probabilities)
    regions = (np.flatnonzero(page.words.region == index) for index in range(len(page.region_classes)))
    labels = [verdicts.poll(words, voter, learned) for words in regions]
    voted = np.array([CLASSES.index(x.kind) if x else SILENT for x in labels], int)
    return Outcome(page, probabilities, voted, list(trials(page, probabilities, verdict, reported_marks(model, page))))


def reported_marks(model: Model, page: Examples) -> np.ndarray:
    """Which of the page's proposals the model accepts."""
    kept: list[int] = []
    for number, kind in enumerate(MARKS):
        if (finds := page.finds) and kind in model.judges:
            own = np.flatnonzero(finds.proposal_kinds == number)
            chance = chances(model.judges[kind], finds.proposal_columns[own])
            kept += own[accepted(finds.proposal_boxes[own], chance)].tolist()
    return np.array(kept, int)


def deal(pages: Sequence[Examples], folds: int, by: str = "collection") -> np.ndarray:
    """A fold for each page. Collections, or pages, go round in order of their class, so that folds are alike."""
    groups = np.unique([page.repository or page.collection for page in pages], return_inverse=True)[1]
    if by == "page":
        groups = np.argsort(np.argsort(groups, kind="stable"))
    count = groups.max() + 1
    if count < folds:
        hint = "; to keep only pages whole, group by page" if by == "collection" else ""
        raise InputError(f"{folds} folds need as many {by}s, but there are only {count}{hint}")
    ink = np.zeros((count, len(CLASSES)))
    np.add.at(ink, groups, [page.page_ink for page in pages])
    return (np.argsort(np.argsort(ink.argmax(axis=1), kind="stable")) % folds)[groups]


def cross_validate(
    pages: Sequence[Examples],
    recipe: Recipe,
    folds: int,
    by: str = "collection",
    settings: Settings | None = None,
    context: str | None = None,
    vote: str | None = None,
) -> list[Outcome]:
    """Each page as judged by a model that was trained without its fold, in the order of `pages`."""
    fold = deal(pages, folds, by)
    outcomes: dict[int, Outcome] = {}
    for number in range(folds):
        try:
            model = fit([page for page, n in zip(pages, fold) if n != number], recipe, settings)
        except InputError as error:
            raise InputError(f"without fold {number + 1} of {folds}, {error}") from error
        held_out = np.flatnonzero(fold == number).tolist()
        outcomes.update(zip(held_out, judge(model, [pages[n] for n in held_out], context, vote)))
    return [outcomes[n] for n in range(len(pages))]
