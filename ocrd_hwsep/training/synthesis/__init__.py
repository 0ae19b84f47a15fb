"""Seeded synthetic pages, for the scripts, hands, machines and scanners that a corpus lacks.

text -> fonts -> press, writer or borrowed -> designs on a sheet, with clutter -> wear -> scanner
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..pages import LabelledPage, Source
from . import fonts
from .annotation import annotated, on_rag_paper
from .clipping import clip
from .cuttings import cuttings_of
from .designs import DESIGNS
from .figures import stamp
from .parts import watermark
from .roles import Roles
from .scanner import letter_size, scan, thumbnail
from .sheet import Sheet
from .surround import surrounded
from .text import SCRIPTS, pick, weighted
from .wear import show_through, soil

__all__ = ["AnnotatedSource", "ThumbnailSource", "clipped", "degraded", "synthetic_sources"]

BLENDS = {"print": 0.35, "hand": 0.25, "mixed": 0.4}
# Each other script has a weight of 1.
SCRIPT_WEIGHTS = {"latin": 7, "devanagari": 2, "arabic": 2, "bengali": 1.3, "greek": 0.7, "han": 2, "hebrew": 1.5}
LARGE = {"print": 0.12, "hand": 0.28, "mixed": 0.1}  # the share of pages with few, large words
STAMPS = (0.68, 0.22, 0.07, 0.03)  # the shares of pages with none, one, two and three
WATERMARKED = 0.05
RAG_PAPER = 0.25  # of the annotated pages
BORROWING = 0.55  # of the mixed pages


@dataclass(frozen=True)
class SyntheticSource:
    seed: int
    index: int
    script: str
    blend: str
    donor: Source | None = None

    @property
    def collection(self) -> str:
        return self.donor.collection if self.donor else f"synthetic-{self.script}"

    @property
    def key(self) -> str:
        name = f"synthetic-{fonts.fingerprint()}-{self.seed}-{self.index}-{self.script}-{self.blend}"
        return f"{name}+{self.donor.key}" if self.donor else name

    def load(self) -> LabelledPage:
        rng = np.random.default_rng([self.seed, self.index, 1])
        zoom = rng.uniform(1.2, 1.45) if rng.random() < LARGE[self.blend] else 1
        width, height = (usual := rng.uniform(12.5, 21)) * rng.uniform((58, 44), (80, 66))
        size = usual * zoom
        sheet = Sheet(int(width), int(height), size)
        roles = Roles(rng, SCRIPTS[self.script], size, self.blend, self.donor.load() if self.donor else None)
        weighted(rng, DESIGNS[self.blend])(rng, sheet, roles)
        for _ in range(rng.choice(len(STAMPS), p=STAMPS)):
            stamp(rng, sheet, None if self.blend == "print" else roles.filler)
        if rng.random() < (0.6 if np.mean(sheet.truth > 0) < 0.05 else 0.08):
            back = Sheet(sheet.width, sheet.height, size)
            weighted(rng, DESIGNS[self.blend])(rng, back, roles)
            show_through(rng, sheet, back)
        if self.blend != "hand" and rng.random() < WATERMARKED:
            watermark(rng, sheet, roles)
        soil(rng, sheet, roles.early)
        page = sheet.page(padding=size * rng.uniform(0.2, 1.5), as_one=rng.random() < 0.2)
        if rng.random() < 0.22:
            page = surrounded(rng, page, size)
        return scan(rng, page, min(1.15 * size, 1.8 * sheet.smallest), blank_paper=True)


@dataclass(frozen=True)
class DegradedSource:
    original: Source
    seed: int
    clipped: bool = False

    @property
    def collection(self) -> str:
        return self.original.collection

    @property
    def key(self) -> str:
        return f"{'clipped' if self.clipped else 'degraded'}-{self.seed}+{self.original.key}"

    def load(self) -> LabelledPage:
        page = self.original.load()
        size, rng = letter_size(page), luck_of(page, self.seed)
        if self.clipped:
            page = clip(rng, page, size)
            if rng.random() < 0.5:
                return page
        return scan(rng, page, min(size, 32), blank_paper=False)


@dataclass(frozen=True)
class AnnotatedSource:
    """A plain page with handwriting and stamps from another, if there is a `donor`; often scanned anew."""

    original: Source
    donor: Source | None
    seed: int

    @property
    def collection(self) -> str:
        return self.original.collection

    @property
    def key(self) -> str:
        return f"annotated-{self.seed}+{self.original.key}+{self.donor and self.donor.key}"

    def load(self) -> LabelledPage:
        page = self.original.load()
        rng = luck_of(page, self.seed)
        if self.donor:
            cuttings = cuttings_of(self.donor.load(), rng)
            page = annotated(rng, page, [each for each in cuttings if each.kind not in ("printed", "typewritten")])
        page = on_rag_paper(rng, page) if rng.random() < RAG_PAPER else page
        as_it_is = self.donor and rng.random() < 0.5
        return page if as_it_is else scan(rng, page, min(letter_size(page), 32), blank_paper=False)


@dataclass(frozen=True)
class ThumbnailSource:
    """The same page at 75 dpi or so, where even type hardly recurs exactly."""

    original: Source

    @property
    def collection(self) -> str:
        return self.original.collection

    @property
    def key(self) -> str:
        return f"{self.original.key}+thumbnail"

    def load(self) -> LabelledPage:
        page = self.original.load()
        return thumbnail(luck_of(page, 0), page, letter_size(page))


def luck_of(page: LabelledPage, seed: int) -> np.random.Generator:
    """Pages that share a seed must not share a scanner. A key may hold a path, so the pixels tell them apart."""
    return np.random.default_rng([seed, int(page.image[::16, ::16].sum())])


def synthetic_sources(count: int, seed: int, real: Sequence[Source] = ()) -> list[Source]:
    """Pages that are drawn when loaded. A longer list begins with the shorter one.

    Some mixed pages borrow lines from one page of `real`, and then belong to its collection.
    """
    fonts.fingerprint()
    usable = [name for name, script in SCRIPTS.items() if all(fonts.families(script, use) for use in ("print", "hand"))]
    collections: dict[str, list[Source]] = {}
    for source in real:
        collections.setdefault(source.collection, []).append(source)
    sources: list[Source] = []
    for index in range(count):
        rng = np.random.default_rng([seed, index])
        blend, script = weighted(rng, BLENDS), weighted(rng, {name: SCRIPT_WEIGHTS.get(name, 1) for name in usable})
        donor = None
        if collections and blend == "mixed" and rng.random() < BORROWING:
            donor = pick(rng, pick(rng, list(collections.values())))
            script = "latin" if rng.random() < 0.7 else script
        sources.append(SyntheticSource(seed, index, script, blend, donor))
    return sources


def degraded(source: Source, seed: int) -> Source:
    """The same page as another scanner would have given it."""
    return DegradedSource(source, seed)


def clipped(source: Source, seed: int) -> Source:
    """A few lines of the page, often mirrored or degraded."""
    return DegradedSource(source, seed, clipped=True)
