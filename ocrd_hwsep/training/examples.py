"""A labelled page reduced to what training and evaluation need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..arrays.raster import pixels_of
from ..layout import CLASSES, NOISE, NOWHERE, PRINTED, ROUTE_OF, Region, decide
from ..model.model import Recipe
from ..model.store import bundled_net
from ..pagemap import graph
from ..pagemap.net import Net
from ..pipeline import Description, describe
from ..runtime.file_names import digest
from ..runtime.files import atomic_path
from ..runtime.pool import results_of
from ..segment.words import WordTable
from .code_digest import code_digest
from .finds import Finds, finds_of
from .folds import repositories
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
    finds: Finds | None = None
    repository: str = ""  # collections that name the same one stay in one fold


def gather(
    sources: Sequence[Source],
    recipe: Recipe,
    cache: Path | None = None,
    jobs: int = 1,
    net: Net | Callable[[Source], Net] | None = None,
) -> list[Examples]:
    """The examples of each page, by `jobs` processes. A `cache` folder keeps them for the next time.

    A recipe with a page map takes it from `net`, which may choose one for each page, or else from the bundled model.
    """
    net = (net or bundled_net()) if recipe.mapped else None
    tasks = [(source, net(source) if callable(net) else net) for source in sources]
    pages = results_of(partial(cached, recipe=recipe, cache=cache), tasks, jobs, "Describing pages")
    repository = repositories(sources)
    return [replace(page, repository=repository[page.collection]) for page in pages]


def cached(task: tuple[Source, Net | None], recipe: Recipe, cache: Path | None) -> Examples:
    source, net = task
    if cache is None:
        return examples_of(source, recipe, net)
    stages = code_digest(), recipe.cleaner, recipe.segmenter, recipe.features, net and digest(net.graph)
    path = Path(cache, digest(repr((source.key, stages)), 32) + ".npz")
    if not path.exists():
        page = examples_of(source, recipe, net)
        arrays: dict[str, Any] = {name: value for name, value in vars(page).items() if isinstance(value, np.ndarray)}
        with atomic_path(path) as draft:
            np.savez(draft, **vars(page.words), **vars(page.finds), **arrays)
        return page
    with np.load(path) as stored:
        arrays = dict(stored)
    words, finds = ({name: arrays.pop(name)[()] for name in kind.__dataclass_fields__} for kind in (WordTable, Finds))
    return Examples(source.collection, source.key, WordTable(**words), finds=Finds(**finds), **arrays)


def examples_of(source: Source, recipe: Recipe, net: Net | None = None) -> Examples:
    """The true lines only label the ink: words are found from the regions, as they will be when classifying."""
    page = source.load()
    bare = page.bare or not page.regions
    found = describe(
        page.image, None if bare else [replace(region, lines=[]) for region in page.regions], recipe, net=net
    )
    truth, pixels = class_map(page, found.scan.ink.shape), places_of_words(found)
    counts = np.array([np.bincount(truth.take(own), minlength=len(CLASSES) + 1) for own in pixels], int)
    counts = counts.reshape(-1, len(CLASSES) + 1)
    labelled = counts[:, :-1].sum(axis=1) / counts.sum(axis=1).clip(1)
    classes = np.where(labelled >= 0.5, decide(counts[:, :-1].astype(float)), UNKNOWN)
    if page.complete:
        classes[labelled < 0.2] = NOISE
    finds = finds_of(page, found, pixels)
    if page.all_print and not recipe.mapped:
        classes[(classes == UNKNOWN) & (labelled < 0.2) & (finds.written < 0.2)] = NOISE
    page_ink = np.bincount(truth[found.scan.ink], minlength=len(CLASSES) + 1)[:-1]
    region_classes = np.array([region_class(region) for region in (found.regions if bare else page.regions)], int)
    parts = found.words, found.columns, classes, counts[:, :-1], page_ink, region_classes
    return Examples(source.collection, source.key, *parts, finds)


def class_map(page: LabelledPage, shape: tuple[int, ...]) -> np.ndarray:
    """The class of each working pixel, or one past the last class where there is none or more than one."""
    table = np.full(2**NOISE, len(CLASSES), np.uint8)
    table[1 << np.arange(NOISE)] = np.arange(NOISE)
    # Writing counts also where a stamp or a picture crosses it. All else that is known is noise.
    table = np.tile(table, 256 // len(table))
    table[2**NOISE :: 2**NOISE] = NOISE
    return cv2.LUT(cv2.resize(page.truth, shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT), table)


def places_of_words(found: Description) -> list[np.ndarray]:
    """For each word, the flat places of its ink on the scan."""
    (height, width), places = found.scan.ink.shape, []
    for row in found.rows:
        for word in row.words:
            y, x = pixels_of(word.mask)
            x, y = row.block.on_scan(np.c_[x + word.x, y + word.y]).round().astype(int).T
            places.append(y.clip(0, height - 1) * width + x.clip(0, width - 1))
    return places


def region_class(region: Region) -> int:
    """The commonest class of its lines, if all have a label and share one route; without lines, its own."""
    labels = [line.label for line in region.lines]
    labels = labels if any(labels) else [region.label]
    classes = np.array([CLASSES.index(label.kind) for label in labels if label], int)
    routes = set(ROUTE_OF[classes])
    if len(classes) < len(labels) or len(routes) > 1 or routes == {NOWHERE}:
        return UNKNOWN
    return int(np.bincount(classes).argmax())


def likely_classes(page: Examples) -> np.ndarray:
    """The true classes; and for words that are only known to be no handwriting, print or noise as the map sees them."""
    if not (page.finds and page.finds.all_handwriting and page.words.seen.size):
        return page.classes
    guessed = np.where(page.words.seen[:, graph.PRINT] > 0.45, PRINTED, NOISE)
    return np.where((page.classes == UNKNOWN) & (page.finds.written < 0.2), guessed, page.classes)
