"""Dealing pages into folds. Collections from one repository may share a book, so they stay together."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from .corpus import facts_of
from .pages import Source


def repositories(real: Sequence[Source]) -> dict[str, str]:
    """For each collection the `repo` that its source.json names, or else its own name."""
    facts = facts_of(real)
    return {page.collection: str(facts.get(page.collection, {}).get("repo") or page.collection) for page in real}


def halves(real: Sequence[Source]) -> dict[str, int]:
    """For each collection 0 or 1, so that both sides have about as many pages of each `kind`."""
    facts, repository = facts_of(real), repositories(real)
    pages: dict[str, Counter[str]] = defaultdict(Counter)
    for page in real:
        pages[repository[page.collection]][str(facts.get(page.collection, {}).get("kind"))] += 1
    lead: Counter[str] = Counter()
    total, half = sum(pages.values(), Counter[str]()), {}
    for name in sorted(pages, key=lambda name: (-pages[name].total(), name)):
        half[name] = int(sum(lead[kind] * count / total[kind] ** 2 for kind, count in pages[name].items()) > 0)
        (lead.subtract if half[name] else lead.update)(pages[name])
    return {collection: half[name] for collection, name in repository.items()}
