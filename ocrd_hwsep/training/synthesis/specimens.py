"""Cuttings that are drawn by themselves, of things that whole pages hold too seldom."""

import numpy as np
from numpy.random import Generator

from .artwork import diagram, fleurons, music, plant, scrollwork
from .author import assemble
from .cuttings import Cutting
from .press import Engraver, Press
from .stamps import impression
from .text import SCRIPTS, pick

LINE_ART = {"image": (diagram, plant), "decoration": (scrollwork, fleurons), "music": (music,)}
COUNTS = {"stamp": 1500, "display": 1500, **dict.fromkeys(LINE_ART, 200)}


def specimens(rng: Generator, kind: str, most: int) -> list[Cutting]:
    """Of one of the kinds in `COUNTS`."""
    covers = (drawn(rng, kind) for _ in range(min(most, COUNTS[kind])))
    strong = (np.asarray(255 * (cover.clip(0) / cover.max()), np.uint8) for cover in covers if cover.any())
    return [Cutting(kind, cover, one_line=kind == "display") for cover in strong]


def drawn(rng: Generator, kind: str) -> np.ndarray:
    if kind == "stamp":
        return impression(rng, rng.uniform(5, 11))[0]
    size = rng.uniform(8, 16)
    if kind == "display":
        return letterhead(rng, size * rng.uniform(1, 1.5))
    return pick(rng, LINE_ART[kind])(rng, int(size * rng.uniform(20, 45)), int(size * rng.uniform(9, 16)), size)


def letterhead(rng: Generator, size: float) -> np.ndarray:
    """A few names in engraved script, blackletter or display type, which all pass for handwriting."""
    latin, use = SCRIPTS["latin"], pick(rng, ["engraved", "engraved", "early", "display"])
    author = Engraver(rng, latin, size) if use == "engraved" else Press(rng, latin, size, use, rng.uniform(0, 0.5))
    spellings = [author.spell("words") for _ in range(5)]
    words = [word for each in spellings if (word := author.word(pick(rng, [each, each.title(), each.title()]), 0))]
    starts = np.cumsum([0, *(word.advance + author.space() for word in words)])
    return assemble([(word, x, 0) for word, x in zip(words, starts)]).cover if words else np.zeros((1, 1))
