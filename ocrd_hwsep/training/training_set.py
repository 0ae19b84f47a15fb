"""What a model is trained on: real pages, altered copies of them and synthetic pages; and the record of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, cycle, islice
from typing import Any

import numpy as np

from ..errors import InputError
from .corpus import credits, facts_of
from .examples import UNKNOWN, Examples
from .folds import halves
from .pages import BareSource, Source
from .synthesis import AnnotatedSource, ThumbnailSource, clipped, degraded, synthetic_sources
from .synthesis.text import pick

THUMBNAILS = 8  # one in so many of the pages that are made
# The shares of those, and of real pages by their kind, that go without their regions.
BARE = {"clipping": 0.35, "other": 0.6, "annotated": 0.8, "plain": 0.85, "mixed": 0.8, "marks": 1.0}
UNANNOTATED = 0.3  # of the plain pages that are scanned anew


def training_set(
    real: Sequence[Source],
    synthetic: int,
    copies: int,
    seed: int,
    clippings: int = 0,
    annotated: int = 0,
    coarse: int = 0,
) -> list[Source]:
    """The real pages, `copies` of them as another scanner might give them, `clippings`, `synthetic` drawn pages, and
    plain pages that are `annotated` from the others, and `coarse` copies of plain and mixed pages.

    Most pages whose handwriting or marks are all labelled come as bare images: that is where false finds arise.
    """
    rng, facts = np.random.default_rng(seed), facts_of(real)
    kinds = {name: "mixed" if each.get("complete") is True else each.get("kind") for name, each in facts.items()}
    with_text = [page for page in real if kinds.get(page.collection) != "marks"] or real
    order = rng.permutation(len(with_text))
    made = [(degraded(with_text[order[n % len(with_text)]], seed + n), "other") for n in range(copies)]
    lined = [page for page in with_text if kinds.get(page.collection) != "plain"] or real
    made += [
        (clipped(page, seed + copies + n), "clipping") for n, page in enumerate(islice(in_turns(lined), clippings))
    ]
    made += [(page, "other") for page in (synthetic_sources(synthetic, seed, lined) if synthetic else [])]
    made += [(page, "annotated") for page in written_over(real, kinds, annotated, rng)]
    pages = [BareSource(page) if rng.random() < BARE.get(str(kinds.get(page.collection)), 0) else page for page in real]
    for number, (page, sort) in enumerate(made, 1):
        page = page if number % THUMBNAILS else ThumbnailSource(page)
        pages.append(BareSource(page) if np.random.default_rng([seed, number]).random() < BARE[sort] else page)
    books = [page for page in real if kinds.get(page.collection) in ("plain", "mixed")] or real
    return pages + [BareSource(ThumbnailSource(books[number])) for number in rng.permutation(len(books))[:coarse]]


def written_over(real: Sequence[Source], kinds: dict[str, Any], count: int, rng: np.random.Generator) -> list[Source]:
    """Host and donor lie in one half of the collections, so that one net has seen neither."""
    hosts, half = [page for page in real if kinds.get(page.collection) == "plain"], halves(real)
    if count and not hosts:
        raise InputError('--annotated needs a collection whose source.json says "kind": "plain"')
    lenders = [
        page for page in real if kinds.get(page.collection) not in ("plain", "printed", "typewritten", "medieval")
    ]
    donors = [[page for page in lenders if half[page.collection] == side] or lenders for side in range(2)]
    pages: list[Source] = []
    # A large collection of plain pages holds more kinds of paper and picture, so half of the hosts go by page.
    for number, host in zip(range(count), in_turns(hosts)):
        host = host if number % 2 else pick(rng, hosts)
        donor = pick(rng, donors[half[host.collection]]) if lenders and rng.random() > UNANNOTATED else None
        pages.append(AnnotatedSource(host, donor, int(rng.integers(2**31))))
    return pages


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
