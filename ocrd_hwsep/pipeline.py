"""The whole method: map, clean, segment, describe, classify, relabel from context, review, vote."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from .clean.ink import positive, prepare
from .clean.mapped import prepare_mapped
from .clean.scan import Scan, writing_only
from .context.assemble import assemble, handwriting_of, in_reading_order
from .errors import InputError
from .layout import CLASSES, Layout, Region, moved
from .marks.pictures import find_pictures
from .marks.proposals import find_marks
from .marks.stamp_letters import without_stamp_letters
from .marks.taught import pulled
from .marks.verdict import Judged, judged
from .model.methods import CLEANERS, CONTEXTS, SEGMENTERS, VOTES, extract
from .model.model import Model, Recipe
from .model.store import bundled_net
from .pagemap.map import PageMap
from .pagemap.net import Net
from .segment.found import outside, segment_bare
from .segment.page import Row, numbered, segment_page, word_table
from .segment.page_turn import turned, turned_back, turned_points, upright
from .segment.passages import find_passages
from .segment.rejoin import rejoined
from .segment.under_words import look_up
from .segment.words import WordTable

Method = TypeVar("Method")


@dataclass(eq=False)
class Description:
    """A page up to its features. Training and classifying share the way here."""

    scan: Scan
    regions: list[Region]  # the given ones, and then those that were found
    rows: list[Row]
    words: WordTable
    columns: np.ndarray


def describe(
    image: np.ndarray,
    regions: list[Region] | None,
    recipe: Recipe,
    segmenter: str | None = None,
    net: Net | None = None,
    page_map: PageMap | None = None,
    look_outside: bool = False,
) -> Description:
    """A recipe with a page map needs its `net`; `page_map` is what that has already said of the image."""
    bare, segment = regions is None, chosen(SEGMENTERS, segmenter or recipe.segmenter, "segmenter")
    scan = prepare_mapped(image, net or bundled_net(), page_map, bare) if recipe.mapped else prepare(image)
    scan = chosen(CLEANERS, recipe.cleaner, "cleaner")(scan)
    if regions is None:
        regions, rows = segment_bare(scan := writing_only(scan), segment)
    else:
        unlined = any(not region.lines for region in regions)
        rows = segment_page(scan, regions, segment, True, find_passages(scan) if unlined else [])
        if look_outside and (rest := outside(writing_only(scan), regions)):
            more, their_rows = segment_bare(rest, segment)
            regions, rows = regions + more, rows + numbered(their_rows, len(rows), len(regions))
    if scan.map:
        look_up(rows, scan)
        rows = rejoined(rows)
    columns = extract([word for row in rows for word in row.words], recipe.features)
    return Description(scan, regions, rows, word_table(rows, scan), columns)


def predict(model: Model, words: WordTable, columns: np.ndarray, context: str | None = None) -> np.ndarray:
    """The class probabilities of a page's words."""
    return judge_page(model, words, columns, context).probabilities


def judge_page(
    model: Model,
    words: WordTable,
    columns: np.ndarray,
    context: str | None = None,
    censor: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> Judged:
    """`censor` rules words out: before the verdict, and again once the judges have had their say."""
    name = context or model.recipe.context
    method = chosen(CONTEXTS, name, "context")
    if method.learner and name not in model.contexts:
        raise InputError(f"the model has not learned the context method '{name}'")
    first = second = np.zeros((0, len(CLASSES)))
    if len(words):
        first = model.classifier.predict(columns)
        second = method.relabel(words, first, model.contexts.get(name))
    said = judged(words, first, censor(second), model.judges)
    said = pulled(said, words, model.likeness.predict(columns)) if model.likeness and len(words) else said
    return said._replace(probabilities=censor(said.probabilities))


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
    page map always looks for handwriting outside the given regions, and any other if asked to `find_missed`.
    """
    vote = vote or model.recipe.vote
    voter, learned = chosen(VOTES, vote, "vote"), model.votes.get(vote)
    if voter.learner and learned is None:
        raise InputError(f"the model has not learned the vote '{vote}'")
    quarters, page_map = upright(image := positive(image), model.net) if model.net else (0, None)
    given = regions and [moved(region, partial(turned_points, image.shape, quarters)) for region in regions]
    image = turned(image, quarters)
    page = describe(image, given, model.recipe, segmenter, model.net, page_map, find_missed or bool(model.net))
    scan, words = page.scan, page.words
    marks = find_marks(scan.map, words.text_height, model.judges) if scan.map else []
    censor = partial(without_stamp_letters, words, marks=marks, page_map=scan.map) if scan.map and marks else np.asarray
    probabilities, verdict = judge_page(model, words, page.columns, context, censor)
    labelled = assemble(page.regions, page.rows, words, probabilities, scan.scale, voter, learned, with_words)
    layout = Layout(image.shape[1], image.shape[0], handwriting=verdict, marks=marks)
    if given is None:
        layout.regions = in_reading_order(labelled, words.text_height if scan.map else None)
        layout.pictures = find_pictures(scan.map, words.text_height) if scan.map else []
    else:
        layout.regions, layout.missed = labelled[: len(given)], handwriting_of(labelled[len(given) :])
    return turned_back(layout, quarters)


def chosen(table: Mapping[str, Method], name: str, stage: str) -> Method:
    if name not in table:
        raise InputError(f"there is no {stage} '{name}'; choose from {', '.join(table)}")
    return table[name]
