"""A labelled page reduced to what training and evaluation need."""

import hashlib
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..arrays.raster import pixels_of
from ..layout import CLASSES, NOISE, NOWHERE, ROUTE_OF, Region, decide
from ..model.methods import feature_names
from ..model.model import Recipe
from ..pipeline import Description, describe
from ..runtime.files import atomic_path
from ..runtime.pool import results_of
from ..segment.words import WordTable
from .code_digest import code_digest
from .pages import LabelledPage, Source

UNKNOWN = -1


@dataclass(eq=False)
class Examples:
    """One page. Classes are indices into `layout.CLASSES`, or `UNKNOWN`."""

    collection: str
    key: str
    words: WordTable
    columns: np.ndarray  # a row a word
    classes: np.ndarray  # the true class of each word
    word_ink: np.ndarray  # words by classes: the labelled ink pixels that each word holds
    page_ink: np.ndarray  # by class: all labelled ink pixels in the regions, in a word or not
    region_classes: np.ndarray  # the true class of each region; UNKNOWN if it holds both routes


def gather(sources: Sequence[Source], recipe: Recipe, cache: Path | None = None, jobs: int = 1) -> list[Examples]:
    """The examples of each page, by `jobs` processes. A `cache` folder keeps them for the next time."""
    return results_of(partial(cached, recipe=recipe, cache=cache), sources, jobs, "Describing pages")


def cached(source: Source, recipe: Recipe, cache: Path | None) -> Examples:
    if cache is None:
        return examples_of(source, recipe)
    stages = code_digest(), recipe.cleaner, recipe.segmenter, feature_names(recipe.features)
    path = Path(cache, hashlib.sha256(repr((source.key, stages)).encode()).hexdigest()[:32] + ".npz")
    if not path.exists():
        page = examples_of(source, recipe)
        arrays: dict[str, Any] = {name: value for name, value in vars(page).items() if isinstance(value, np.ndarray)}
        with atomic_path(path) as draft:
            np.savez(draft, **vars(page.words), **arrays)
        return page
    with np.load(path) as stored:
        arrays = dict(stored)
    words = WordTable(**{name: arrays.pop(name)[()] for name in WordTable.__dataclass_fields__})
    return Examples(source.collection, source.key, words, **arrays)


def examples_of(source: Source, recipe: Recipe) -> Examples:
    """The true lines only label the ink: words are found from the regions, as they will be when classifying."""
    page = source.load()
    # Where all writing is known, some pages go without regions: that is how borders and pictures become examples.
    bare = not page.regions or (page.complete and zlib.crc32(page.image[::8, ::8].tobytes()) % 3 == 0)
    found = describe(page.image, None if bare else [replace(region, lines=[]) for region in page.regions], recipe)
    truth = class_map(page, found.scan.ink.shape)
    counts = ink_by_class(found, truth)
    labelled = counts[:, :-1].sum(axis=1) / counts.sum(axis=1).clip(1)
    classes = np.where(labelled >= 0.5, decide(counts[:, :-1].astype(float)), UNKNOWN)
    if page.complete:
        classes[labelled < 0.2] = NOISE
    page_ink = np.bincount(truth[found.scan.ink], minlength=len(CLASSES) + 1)[:-1]
    region_classes = np.array([region_class(region) for region in (found.regions if bare else page.regions)], int)
    return Examples(
        source.collection, source.key, found.words, found.columns, classes, counts[:, :-1], page_ink, region_classes
    )


def class_map(page: LabelledPage, shape: tuple[int, ...]) -> np.ndarray:
    """The class of each working pixel, or one past the last class where there is none or more than one."""
    table = np.full(256, len(CLASSES), np.uint8)
    table[1 << np.arange(len(CLASSES))] = np.arange(len(CLASSES))
    return cv2.LUT(cv2.resize(page.truth, shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT), table)


def ink_by_class(found: Description, truth: np.ndarray) -> np.ndarray:
    counts = []
    for row in found.rows:
        for word in row.words:
            y, x = pixels_of(word.mask)
            x, y = row.block.on_scan(np.c_[x + word.x, y + word.y]).round().astype(int).T
            classes = truth[y.clip(0, truth.shape[0] - 1), x.clip(0, truth.shape[1] - 1)]
            counts.append(np.bincount(classes, minlength=len(CLASSES) + 1))
    return np.array(counts, int).reshape(-1, len(CLASSES) + 1)


def region_class(region: Region) -> int:
    """The commonest class of its lines, if all have a label and share one route; without lines, its own."""
    labels = [line.label for line in region.lines]
    labels = labels if any(labels) else [region.label]
    classes = np.array([CLASSES.index(label.kind) for label in labels if label], int)
    routes = set(ROUTE_OF[classes])
    if len(classes) < len(labels) or len(routes) > 1 or routes == {NOWHERE}:
        return UNKNOWN
    return int(np.bincount(classes).argmax())
