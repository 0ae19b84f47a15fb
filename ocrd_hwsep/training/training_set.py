"""What a model is trained on: real pages, altered copies of them and synthetic pages; and the record of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, cycle, islice

import numpy as np

from .corpus import credits
from .examples import UNKNOWN, Examples
from .pages import Source
from .synthesis import ThumbnailSource, clipped, degraded, synthetic_sources

THUMBNAILS = 8  # one in so many of the pages that are made


def training_set(real: Sequence[Source], synthetic: int, copies: int, seed: int, clippings: int = 0) -> list[Source]:
    """The real pages, `copies` of them as another scanner might give them, `clippings` and `synthetic` drawn pages."""
    order = np.random.default_rng(seed).permutation(len(real))
    rescanned = [degraded(real[order[n % len(real)]], seed + n) for n in range(copies)]
    cut = [clipped(page, seed + copies + n) for n, page in enumerate(islice(in_turns(real), clippings))]
    made = [*rescanned, *cut, *(synthetic_sources(synthetic, seed, real) if synthetic else [])]
    return [*real, *(page if n % THUMBNAILS else ThumbnailSource(page) for n, page in enumerate(made, 1))]


def in_turns(real: Sequence[Source]) -> Iterator[Source]:
    """Without end, a page of each collection in turn: a small one has as much to teach as a large one."""
    collections: dict[str, list[Source]] = {}
    for source in real:
        collections.setdefault(source.collection, []).append(source)
    return chain.from_iterable(zip(*map(cycle, collections.values())))


def provenance(real: Sequence[Source], examples: Sequence[Examples]) -> list[dict[str, str | int]]:
    """For each collection its licence and credit, and how many pages and words came from it or were made of it."""
    pages = Counter(page.collection for page in examples)
    words: Counter[str] = Counter()
    for page in examples:
        words[page.collection] += int((page.classes != UNKNOWN).sum())
    known = credits(real)
    return [{"name": name, **known.get(name, {}), "pages": pages[name], "words": words[name]} for name in sorted(pages)]
