"""Running a model, or a recipe fold by fold, over labelled pages. `metrics` turns the outcomes into figures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..context.assemble import Verdicts
from ..errors import InputError
from ..layout import CLASSES, moved
from ..learn.classifier import Settings
from ..lines.page_turn import turned, turned_points
from ..model.methods import VOTES
from ..model.model import Model, Recipe
from ..pipeline import analysis, chosen, predict
from ..runtime.pool import results_of
from .corpus import facts_of
from .examples import Examples, given_regions, labelled
from .fault_sheet import tiles_of
from .fit import fit
from .metrics import SILENT, Outcome
from .pages import LabelledPage, Source
from .scoring import tally


def assess(model: Model, sources: Sequence[Source], jobs: int = 1, with_tiles: bool = False) -> list[Outcome]:
    """Each page through the whole method, as users get it, and scored. `with_tiles` pictures its worst faults."""
    kinds = {name: str(facts.get("kind", "")) for name, facts in facts_of(sources).items()}
    job = partial(assessed, model=model, kinds=kinds, with_tiles=with_tiles)
    return results_of(job, sources, jobs, "Classifying")


def assessed(source: Source, model: Model, kinds: Mapping[str, str], with_tiles: bool) -> Outcome:
    page = source.load()
    given = given_regions(page)
    layout, quarters, found, probabilities = analysis(page.image, model, given)
    examples = labelled(source, turned_page(page, quarters), found)
    assert examples.finds
    scored = tally(page, layout, kinds.get(source.collection) or examples.finds.group, given is not None)
    caption = f"{source.collection} {Path(source.key.partition('@')[0]).stem}"
    tiles = tiles_of(page.image, layout, scored.faults, caption) if with_tiles else []
    # The columns are large, and of no use for measuring.
    outcome = outcome_of(model, replace(examples, columns=examples.columns[:, :0]), probabilities)
    return replace(outcome, counts=scored.counts, tiles=tiles)


def turned_page(page: LabelledPage, quarters: int) -> LabelledPage:
    marks = [moved(mark, partial(turned_points, page.truth.shape, quarters)) for mark in page.marks]
    regions = [moved(region, partial(turned_points, page.truth.shape, quarters)) for region in page.regions]
    image, truth = turned(page.image, quarters), turned(page.truth, quarters)
    return replace(page, image=image, truth=truth, regions=regions, marks=marks)


def judge(
    model: Model, pages: Iterable[Examples], context: str | None = None, vote: str | None = None
) -> list[Outcome]:
    """What the model says of each page's words and regions, by its own context and vote unless others are named."""
    return [outcome_of(model, page, predict(model, page.words, page.columns, context), vote) for page in pages]


def outcome_of(model: Model, page: Examples, probabilities: np.ndarray, vote: str | None = None) -> Outcome:
    """Let the words of each region vote."""
    vote = vote or model.recipe.vote
    voter, learned = chosen(VOTES, vote, "vote"), model.votes.get(vote)
    if voter.learner and learned is None:
        raise InputError(f"the model has not learned the vote '{vote}'")
    verdicts = Verdicts(page.words, probabilities)
    regions = (np.flatnonzero(page.words.region == index) for index in range(len(page.region_classes)))
    labels = [verdicts.poll(words, voter, learned) for words in regions]
    voted = np.array([CLASSES.index(x.kind) if x else SILENT for x in labels], int)
    return Outcome(page, probabilities, voted)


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


def fold_models(
    pages: Sequence[Examples], recipe: Recipe, folds: int, by: str, settings: Settings | None
) -> Iterator[tuple[Model, list[int]]]:
    """For each fold a model that was trained without it, and the numbers of its pages."""
    fold = deal(pages, folds, by)
    for number in range(folds):
        try:
            model = fit([page for page, n in zip(pages, fold) if n != number], recipe, settings)
        except InputError as error:
            raise InputError(f"without fold {number + 1} of {folds}, {error}") from error
        yield model, np.flatnonzero(fold == number).tolist()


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
    outcomes: dict[int, Outcome] = {}
    for model, held_out in fold_models(pages, recipe, folds, by, settings):
        outcomes.update(zip(held_out, judge(model, [pages[n] for n in held_out], context, vote)))
    return [outcomes[n] for n in range(len(pages))]
