"""The whole method: the net finds the lines, gaps cut the words, trees classify and review them, and regions vote."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from .clean.ink import prepare
from .context.assemble import assemble, handwriting_of
from .errors import InputError
from .features.under_words import look_up
from .images.tone import positive
from .layout import CLASSES, Layout, Region, moved
from .lines.page import cut_by_net
from .lines.page_turn import turned, turned_back, turned_points, upright
from .lines.rows import Cut
from .lines.words import WordTable
from .marks.pictures import find_pictures
from .marks.proposals import find_marks
from .marks.stamp_letters import without_stamp_letters
from .model.methods import CLEANERS, CONTEXTS, SEGMENTERS, VOTES, extract, review_by, segmenters
from .model.model import BY_NET, Model, Recipe
from .model.store import bundled_net
from .net.close_look import Look, look_at
from .net.field import Field, look, survey
from .net.layers import CELL
from .net.runtime import Net
from .papers.shared.blocks.page import cut_by_rule
from .review.adapted import pulled
from .review.verdict import Judged

Method = TypeVar("Method")


@dataclass(eq=False)
class Description:
    """A page up to its columns."""

    field: Field | None  # of the model's own net
    cut: Cut
    words: WordTable
    columns: np.ndarray


class Analysis(NamedTuple):
    """A layout, and how it came about. All but the layout is of the page turned upright, by so many quarters."""

    layout: Layout
    quarters: int
    page: Description
    probabilities: np.ndarray


def describe(
    image: np.ndarray,
    given: list[Region] | None,
    recipe: Recipe,
    net: Net | None = None,
    field: Field | None = None,
    look_outside: bool = False,
) -> Description:
    """A positive image to words and their columns. Training, evaluating and classifying all come this way.

    `net` is the model's own, and `field` what its `tracer` has already said of the image.
    """
    tracing = tracer(recipe, net)
    field = field or (survey(image, tracing) if tracing else None)
    if tracing and field and recipe.segmenter == BY_NET:
        cut = cut_by_net(image, field, tracing.way_up, given, look_outside)
    else:
        scan = chosen(CLEANERS, recipe.cleaner, "cleaner")(prepare(image))
        cut = cut_by_rule(scan, SEGMENTERS[recipe.segmenter], given, look_outside)
    if field and net is not tracing:
        field = look(image, net, field.scale * CELL) if net else None
    if field:
        look_up(cut, field)
    return Description(field, cut, cut.table(), extract(cut.words, recipe.features))


def tracer(recipe: Recipe, net: Net | None) -> Net | None:
    """The net that finds lines and the way up. The bundled one stands in for a model's own that cannot."""
    if net and net.finds_lines:
        return net
    return bundled_net() if net or recipe.segmenter == BY_NET else None


def predict(model: Model, words: WordTable, columns: np.ndarray, context: str | None = None) -> np.ndarray:
    """The class probabilities of a page's words."""
    return judge_page(model, words, columns, context).probabilities


def before_review(
    model: Model, words: WordTable, columns: np.ndarray, context: str | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The class probabilities of each word by itself, and in its context."""
    name = context or model.recipe.context
    method = chosen(CONTEXTS, name, "context")
    if method.learner and name not in model.contexts:
        raise InputError(f"the model has not learned the context method '{name}'")
    if not len(words):
        return np.zeros((0, len(CLASSES))), np.zeros((0, len(CLASSES)))
    first = model.classifier.predict(columns)
    return first, method.relabel(words, first, model.contexts.get(name))


def judge_page(
    model: Model,
    words: WordTable,
    columns: np.ndarray,
    context: str | None = None,
    rule_out: Callable[[np.ndarray], np.ndarray] = np.asarray,
    close_look: Look | None = None,
) -> Judged:
    """`rule_out` takes words away: before the verdict, and again once the judges have had their say."""
    first, second = before_review(model, words, columns, context)
    said = review_by(model.judges)(words, first, rule_out(second), model.judges, close_look)
    said = pulled(said, words, model.likeness.predict(columns)) if model.likeness and len(words) else said
    return said._replace(probabilities=rule_out(said.probabilities))


def analyse(
    image: np.ndarray,
    model: Model,
    regions: list[Region] | None = None,
    *,
    segmenter: str | None = None,
    context: str | None = None,
    vote: str | None = None,
    with_words: bool = True,
    find_missed: bool = False,
) -> Layout:
    """Label a uint8 grey or RGB image. Given segments come back as labelled copies; missing ones are found.

    Without `with_words`, found words are left out of the layout, which saves drawing their outlines. A model with a
    net always looks for handwriting outside the given regions, and any other if asked to `find_missed`.
    """
    stages = {"segmenter": segmenter, "context": context, "vote": vote}
    return analysis(image, with_stages(model, stages), regions, with_words, find_missed).layout


def analysis(
    image: np.ndarray, model: Model, regions: list[Region] | None, with_words: bool = True, find_missed: bool = False
) -> Analysis:
    recipe, image = model.recipe, positive(image)
    voter, learned = chosen(VOTES, recipe.vote, "vote"), model.votes.get(recipe.vote)
    if voter.learner and learned is None:
        raise InputError(f"the model has not learned the vote '{recipe.vote}'")
    quarters, field = upright(image, net) if (net := tracer(recipe, model.net)) else (0, None)
    given = regions and [moved(region, partial(turned_points, image.shape, quarters)) for region in regions]
    image = turned(image, quarters)
    page = describe(image, given, recipe, model.net, field, find_missed or bool(model.net))
    field, words = page.field, page.words
    closely = partial(look_at, image, model.close_look) if model.close_look else None
    marks = find_marks(field, words.text_height, model.judges, closely) if field else []
    rule_out = partial(without_stamp_letters, words, marks=marks, field=field) if field and marks else np.asarray
    probabilities, verdict = judge_page(model, words, page.columns, None, rule_out, closely)
    labelled = assemble(page.cut, words, probabilities, voter, learned, with_words)
    layout = Layout(image.shape[1], image.shape[0], handwriting=verdict, marks=marks)
    if given is None:
        layout.regions = [region for region in labelled if region.lines]
        layout.pictures = find_pictures(field, words.text_height) if field else []
    else:
        layout.regions, layout.missed = labelled[: len(given)], handwriting_of(labelled[len(given) :])
    return Analysis(turned_back(layout, quarters), quarters, page, probabilities)


def with_stages(model: Model, stages: Mapping[str, str | None]) -> Model:
    """The model with another segmenter, context or vote, where one is named."""
    named: dict = {stage: name for stage, name in stages.items() if name}
    chosen(dict.fromkeys(segmenters()), named.get("segmenter", BY_NET), "segmenter")
    return replace(model, recipe=replace(model.recipe, **named))


def chosen(table: Mapping[str, Method], name: str, stage: str) -> Method:
    if name not in table:
        raise InputError(f"there is no {stage} '{name}'; choose from {', '.join(table)}")
    return table[name]
