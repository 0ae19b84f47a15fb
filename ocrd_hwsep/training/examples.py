"""A labelled page reduced to what training and evaluation need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..arrays.bits import places
from ..arrays.raster import kernel, pixels_of
from ..clean.ink import binarise
from ..images.tone import darkness, positive, to_grey
from ..layout import CLASSES, NOISE, NOWHERE, PRINTED, ROUTE_OF, Region, decide
from ..lines.rows import Cut
from ..lines.words import WordTable
from ..model.model import Recipe
from ..model.store import bundled_net
from ..net.field import places_at
from ..net.outputs import OF_PRINT
from ..net.runtime import Net
from ..pipeline import Description, describe
from ..runtime.file_names import digest
from ..runtime.files import atomic_path
from ..runtime.pool import results_of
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

    A recipe with a net takes it from `net`, which may choose one for each page, or else from the bundled model.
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
    return labelled(source, page, describe(positive(page.image), given_regions(page), recipe, net))


def given_regions(page: LabelledPage) -> list[Region] | None:
    """What a user would bring: the regions without their lines and labels, or nothing."""
    return [Region(region.polygon, region.id) for region in page.regions] if page.regions and not page.bare else None


def labelled(source: Source, page: LabelledPage, found: Description) -> Examples:
    truth, pixels = class_map(page), places_of_words(found.cut, page.truth.shape)
    counts = np.array([np.bincount(truth.take(own), minlength=len(CLASSES) + 1) for own in pixels], int)
    counts = counts.reshape(-1, len(CLASSES) + 1)
    known = counts[:, :-1].sum(axis=1) / counts.sum(axis=1).clip(1)
    classes = np.where(known >= 0.5, decide(counts[:, :-1].astype(float)), UNKNOWN)
    if page.complete:
        classes[known < 0.2] = NOISE
    finds = finds_of(page, found, pixels)
    if page.all_print and not (found.field and page.regions):  # a net knows a page number that nobody has labelled
        classes[(classes == UNKNOWN) & (known < 0.2) & (finds.written < 0.2)] = NOISE
    regions = found.cut.regions if given_regions(page) is None else page.regions
    region_classes = np.array([region_class(region) for region in regions], int)
    parts = found.words, found.columns, classes, *ink_by_class(page, truth, found, pixels), region_classes
    return Examples(source.collection, source.key, *parts, finds)


def class_map(page: LabelledPage) -> np.ndarray:
    """The class of each pixel, or one past the last class where there is none or more than one."""
    table = np.full(2**NOISE, len(CLASSES), np.uint8)
    table[1 << np.arange(NOISE)] = np.arange(NOISE)
    # Writing counts also where a stamp or a picture crosses it. All else that is known is noise.
    table = np.tile(table, 256 // len(table))
    table[2**NOISE :: 2**NOISE] = NOISE
    return cv2.LUT(page.truth, table)


def places_of_words(cut: Cut, shape: tuple[int, ...]) -> list[np.ndarray]:
    """For each word, the flat places of its ink on the image."""
    places = []
    for row in cut.rows:
        for word in row.words:
            y, x = pixels_of(word.mask)
            places.append(places_at(row.frame.on_image(np.column_stack([x + word.x, y + word.y])), 1, shape))
    return places


def ink_by_class(
    page: LabelledPage, truth: np.ndarray, found: Description, pixels: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The labelled ink under each word, and on the whole page. It is binarised apart, so that lost ink counts."""
    height, kinds = max(4.0, found.words.text_height), len(CLASSES) + 1
    ink = places(binarise(darkness(to_grey(positive(page.image)), 1.5 * height), height))
    owner = np.zeros(truth.shape, np.uint16)
    for number, own in enumerate(pixels[: 2**16 - 1], 1):
        owner.put(own, number)
    owner = cv2.dilate(owner, kernel(reach := 2 + 1 / found.cut.scale, reach))
    counts = np.bincount(owner.take(ink).astype(int) * kinds + truth.take(ink), minlength=(len(pixels) + 1) * kinds)
    counts = counts.reshape(-1, kinds)[:, :-1]
    return counts[1:], counts.sum(axis=0)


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
    """The true classes; and for words that are only known to be no handwriting, print or noise as the net sees them."""
    if not (page.finds and page.finds.all_handwriting and page.words.seen.size):
        return page.classes
    guessed = np.where(page.words.seen[:, OF_PRINT] > 0.45, PRINTED, NOISE)
    return np.where((page.classes == UNKNOWN) & (page.finds.written < 0.2), guessed, page.classes)
