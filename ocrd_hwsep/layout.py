"""Classes, labels and the labelled layout: the types that every stage shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from .page.finds import Find

CLASSES = ("printed", "typewritten", "handwritten", "medieval", "noise")
PRINTED, TYPEWRITTEN, HANDWRITTEN, MEDIEVAL, NOISE = range(len(CLASSES))

# A route is where a class goes next: to OCR, to handwriting recognition, or nowhere.
ROUTES = ("print", "hand", "noise")
PRINT, HAND, NOWHERE = range(len(ROUTES))
ROUTE_OF = np.array([PRINT, PRINT, HAND, HAND, NOWHERE])
ON_ROUTE = np.eye(len(ROUTES))[ROUTE_OF]

MARKS = ("stamp", "signature")
PICTURES = ("image", "decoration", "music")


def route_probabilities(probabilities: np.ndarray) -> np.ndarray:
    """Sum the last axis, one entry a class, to one entry a route."""
    return probabilities @ ON_ROUTE


def decide(probabilities: np.ndarray) -> np.ndarray:
    """The class of each row: first the likeliest route, then the likeliest class inside it."""
    route = route_probabilities(probabilities).argmax(axis=-1)
    return np.where(route[..., None] == ROUTE_OF, probabilities, -1).argmax(axis=-1)


@dataclass(frozen=True)
class Label:
    """One of `CLASSES`, and the probability that its route is right."""

    kind: str
    confidence: float = 1.0

    @property
    def route(self) -> str:
        return ROUTES[ROUTE_OF[CLASSES.index(self.kind)]]

    @classmethod
    def of(cls, probabilities: np.ndarray) -> "Label":
        return cls(CLASSES[decide(probabilities)], float(route_probabilities(probabilities).max()))


@dataclass(eq=False)
class Segment:
    """A part of the page. `polygon` holds rows of x and y, in pixels of the image.

    `id` is None for a segment that was found rather than given. `label` is None where a vote was silent.
    `ink` counts the pixels of writing.
    """

    polygon: np.ndarray
    id: str | None = None
    label: Label | None = None
    ink: int = 0


@dataclass(eq=False)
class Word(Segment):
    """The unit that is classified."""


@dataclass(eq=False)
class Line(Segment):
    """Words in a row. A found line holds one route only, and has a baseline."""

    words: list[Word] = field(default_factory=list)
    baseline: np.ndarray | None = None


@dataclass(eq=False)
class Region(Segment):
    """A block of lines. `hand` is the handwritten share of its ink; it is `mixed` if it holds both routes.

    `orientation` is as in PAGE: the degrees by which the image must be turned clockwise for this text to be upright.
    It is None for text that runs as the page does.
    """

    lines: list[Line] = field(default_factory=list)
    hand: float = 0.0
    mixed: bool = False
    orientation: float | None = None


@dataclass(eq=False)
class Mark:
    """What is on the page and is no text. `kind` is one of `MARKS` or of `PICTURES`."""

    kind: str
    confidence: float
    polygon: np.ndarray
    id: str | None = None  # of its region, if it was read from PAGE


@dataclass(eq=False)
class Layout:
    """A labelled page. Given regions keep their order; found ones are in reading order."""

    width: int
    height: int
    regions: list[Region] = field(default_factory=list)
    handwriting: float | None = None  # the verdict: the probability that the image holds any
    marks: list[Mark] = field(default_factory=list)  # stamps and signatures
    pictures: list[Mark] = field(default_factory=list)  # only where the regions were found
    orientation: float | None = None  # like a region's, if the whole page is turned
    missed: list[Region] = field(default_factory=list)  # handwriting outside all given regions

    def lines(self) -> Iterator[Line]:
        return (line for region in self.regions for line in region.lines)

    def words(self) -> Iterator[Word]:
        return (word for line in self.lines() for word in line.words)

    def finds(self) -> list["Find"]:
        """The notes, stamps and signatures that the report's gallery would show."""
        from .page.finds import finds_of

        return finds_of(self)

    def to_dict(self) -> dict[str, Any]:
        """All of it, with its finds, as lists, dicts, strings and numbers."""
        finds = [
            {name: getattr(find, name) for name in ("kind", "confidence", "place", "polygon")} for find in self.finds()
        ]
        return _plain(vars(self) | {"finds": finds})


def _plain(value: Any) -> Any:
    if isinstance(value, Label):
        return _plain(vars(value) | {"route": value.route})
    if isinstance(value, Segment | Mark):
        return _plain(vars(value))
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def leaves(layout: Layout) -> list[Segment]:
    """The lines, and the regions that have none."""
    return [leaf for region in layout.regions for leaf in leaves_of(region)]


def leaves_of(region: Region) -> list[Segment]:
    return [*region.lines] or [region]


Part = TypeVar("Part", bound=Segment | Mark)


def moved(part: Part, move: Callable[[np.ndarray], np.ndarray]) -> Part:
    """A copy in which every polygon and baseline has gone through `move`."""
    changes: dict[str, Any] = {}
    for name, value in vars(part).items():
        if name in ("polygon", "baseline") and value is not None:
            changes[name] = move(np.reshape(value, (-1, 2)))
        elif name in ("lines", "words"):
            changes[name] = [moved(child, move) for child in value]
    return replace(part, **changes)
