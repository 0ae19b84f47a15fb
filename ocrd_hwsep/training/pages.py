"""Pages with their truth, real or synthetic."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import cv2
import numpy as np

from ..layout import CLASSES, HANDWRITTEN, MEDIEVAL, NOISE, Line, Mark, Region, Segment

# The bits of `LabelledPage.truth`: one a class, and two that say what a drawn page's noise is.
WRITING, BLANK, STAMPED, PICTURED = (1 << NOISE) - 1, 1 << NOISE, 2 << NOISE, 4 << NOISE
HANDWRITING = 1 << HANDWRITTEN | 1 << MEDIEVAL
ANY_PICTURE = "picture"  # the kind of a mark that may be any of `layout.PICTURES`


class StackedLine(Line):
    """Upright signs one below the other. Its baseline runs down their middle."""


@dataclass(eq=False)
class LabelledPage:
    image: np.ndarray  # uint8, grey or RGB
    regions: list[Region]  # with their true labels, None where unknown or mixed
    truth: np.ndarray  # uint8, the image's size: ink here is of class k if bit k alone is set
    complete: bool = False  # all writing is in `truth`, so that any other ink is noise
    all_handwriting: bool = False  # all handwriting is in `truth`; other ink may be print
    all_print: bool = False  # all print is in `truth`, but for a page number or so
    marks: list[Mark] = field(default_factory=list)  # stamps, signatures and pictures
    all_marks: tuple[str, ...] = ()  # the kinds of which `marks` lacks none
    boxes_are_lines: bool = False  # each printed region without lines is one line
    tiled: bool = False  # crops on a sheet, whose spacing says nothing about lines
    bare: bool = False  # it is to be segmented without its regions


class Source(Protocol):
    """A labelled page before it is loaded: small, and picklable for worker processes."""

    @property
    def collection(self) -> str:
        """The pages of one collection never stand on both sides of a fold."""

    @property
    def key(self) -> str:
        """Differs between pages, and changes when the page does; names it in messages and caches."""

    def load(self) -> LabelledPage: ...


def paint_truth(shape: tuple[int, ...], regions: list[Region]) -> np.ndarray:
    """Truth from polygons: the deepest labelled segments count, but a region only if it has no lines."""
    segments: list[Segment] = [region for region in regions if not region.lines]
    for line in (line for region in regions for line in region.lines):
        segments += [word for word in line.words if word.label] or [line]
    truth = np.zeros(shape[:2], np.uint8)
    for kind, name in enumerate(CLASSES):
        layer = np.zeros_like(truth)
        for segment in segments:
            if segment.label and segment.label.kind == name and len(segment.polygon):
                cv2.fillPoly(layer, [segment.polygon.round().astype(np.int32)], 1 << kind)
        truth |= layer
    return truth


@dataclass(frozen=True)
class BareSource:
    """The same page, to be segmented as a bare image."""

    original: Source

    @property
    def collection(self) -> str:
        return self.original.collection

    @property
    def key(self) -> str:
        return f"{self.original.key}+bare"

    def load(self) -> LabelledPage:
        return replace(self.original.load(), bare=True)


def filled(page: LabelledPage, polygons: list[np.ndarray]) -> np.ndarray:
    mask = np.zeros(page.truth.shape, np.uint8)
    for polygon in polygons:
        cv2.fillPoly(mask, [polygon.round().astype(np.int32)], 1)
    return mask.view(bool)
