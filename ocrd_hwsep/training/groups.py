"""Tallies to rates: by collection, and by group of collections."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..layout import MARKS

Counts = Counter[tuple[str, bool]]

OF_TEXT = ("word_hand", "word_print", "ink_hand", "ink_print", "region", "line", "intact")
OF_FINDS = (
    *("quiet", "real", "found", "flagged", "cleared", "unmarked"),
    *(f"{kind}_{side}" for kind in MARKS for side in ("found", "real")),
)
# With fewer to count, a collection has no figure.
FEWEST = {"word": 20, "ink": 2000, "region": 3, "line": 20, "intact": 20, "found": 5, "real": 5}
POOLED = ("plain", "marks")  # their collections are small, and count together


def group_of(facts: Mapping[str, Any]) -> str:
    """From a collection's source.json."""
    kind, script = facts.get("kind"), facts.get("script")
    if kind in (*POOLED, "mixed"):
        return str(kind)
    if not isinstance(script, str):
        return "other"
    return "non-latin" if not script.startswith("Lat") else "medieval" if kind == "medieval" else "latin"


def total(counts: Counts, measure: str) -> int:
    return counts[measure, True] + counts[measure, False]


def rates(counts: Counts) -> dict[str, float]:
    enough = (name for name in (*OF_TEXT, *OF_FINDS) if total(counts, name) >= FEWEST.get(name.partition("_")[0], 1))
    return {name: counts[name, True] / total(counts, name) for name in enough}


def find_figures(counts: Counts) -> dict[str, dict[str, float | None]]:
    totals = {name: total(counts, name) for name in OF_FINDS}
    return {name: {"of": of, "rate": counts[name, True] / of if of else None} for name, of in totals.items()}


def by_group(collections: Iterable[tuple[str, Counts]]) -> dict[str, dict[str, float]]:
    """From each collection's group and counts. A group's rate is the mean of theirs, so that none hides another."""
    members: dict[str, list[Counts]] = defaultdict(list)
    for group, counts in collections:
        members[group].append(counts)
    figures = {}
    for group, own in sorted(members.items()):
        rows = [rates(counts) for counts in ([sum(own, Counts())] if group in POOLED else own)]
        values = {name: [row[name] for row in rows if name in row] for name in (*OF_TEXT, *OF_FINDS)}
        figures[group] = {name: float(np.mean(each)) for name, each in values.items() if each}
    return figures
