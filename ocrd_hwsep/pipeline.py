"""The whole method: clean, segment, describe, classify, relabel from context, vote."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .clean.ink import prepare
from .clean.pictures import without_pictures
from .clean.scan import Scan
from .context.assemble import assemble, found_regions, in_reading_order
from .errors import InputError
from .layout import CLASSES, Layout, Region
from .model.methods import CLEANERS, CONTEXTS, SEGMENTERS, VOTES, extract
from .model.model import Model, Recipe
from .segment.page import Row, segment_page, word_table
from .segment.words import WordTable

Method = TypeVar("Method")


@dataclass(eq=False)
class Description:
    """A page up to its features. Training and classifying share the way here."""

    scan: Scan
    regions: list[Region]
    rows: list[Row]
    words: WordTable
    columns: np.ndarray


def describe(
    image: np.ndarray, regions: list[Region] | None, recipe: Recipe, segmenter: str | None = None
) -> Description:
    scan = chosen(CLEANERS, recipe.cleaner, "cleaner")(prepare(image))
    given = regions is not None
    if regions is None:
        scan = without_pictures(scan)
        regions = found_regions(scan)
    rows = segment_page(scan, regions, chosen(SEGMENTERS, segmenter or recipe.segmenter, "segmenter"), given)
    columns = extract([word for row in rows for word in row.words], recipe.features)
    return Description(scan, regions, rows, word_table(rows, scan), columns)


def predict(model: Model, words: WordTable, columns: np.ndarray, context: str | None = None) -> np.ndarray:
    """The class probabilities of a page's words."""
    name = context or model.recipe.context
    method = chosen(CONTEXTS, name, "context")
    if method.learner and name not in model.contexts:
        raise InputError(f"the model has not learned the context method '{name}'")
    if not len(words):
        return np.zeros((0, len(CLASSES)))
    return method.relabel(words, model.classifier.predict(columns), model.contexts.get(name))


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

    Without `with_words`, found words are left out of the layout, which saves drawing their outlines.
    """
    vote = vote or model.recipe.vote
    voter, learned = chosen(VOTES, vote, "vote"), model.votes.get(vote)
    if voter.learner and learned is None:
        raise InputError(f"the model has not learned the vote '{vote}'")
    page = describe(image, regions, model.recipe, segmenter)
    probabilities = predict(model, page.words, page.columns, context)
    labelled = assemble(page.regions, page.rows, page.words, probabilities, page.scan.scale, voter, learned, with_words)
    return Layout(image.shape[1], image.shape[0], in_reading_order(labelled) if regions is None else labelled)


def chosen(table: Mapping[str, Method], name: str, stage: str) -> Method:
    if name not in table:
        raise InputError(f"there is no {stage} '{name}'; choose from {', '.join(table)}")
    return table[name]
