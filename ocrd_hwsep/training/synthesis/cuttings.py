"""Lines, signatures and stamps, lifted off one page to be set onto another."""

from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from numpy.random import Generator

from ...images.tone import to_grey
from ...layout import MARKS, Line, leaves_of
from ..pages import LabelledPage
from .pen import BLACKS, COLOURS, CORES
from .scanner import darkness
from .stamps import INKS
from .text import pick, weighted

PAPER_GRAIN = 0.17  # of the ink's darkness: anything fainter is the old paper's, and stays behind
ELONGATED, LEVEL = 0.6, 15  # as ink that is twice as long as wide; and degrees
MOST_LINES = 8  # of each class, from one page


@dataclass(eq=False)
class Cutting:
    kind: str  # "handwritten", "printed", "typewritten", "stamp" or "signature"
    cover: np.ndarray  # uint8
    one_line: bool = False  # else it is a stamp, a slanted line, or a box that may hold several


def cuttings_of(page: LabelledPage, rng: Generator) -> list[Cutting]:
    """Some lines of each kind, and the marks, as far as nothing else crosses them."""
    lines = [leaf for region in page.regions for leaf in leaves_of(region)]
    things = [(line.label.kind if line.label else "", line.polygon) for line in lines]
    things += [(mark.kind, mark.polygon) for mark in page.marks]
    shapes = np.array([shapely.convex_hull(shapely.multipoints(polygon)) for _, polygon in things])
    kinds, cuttings = np.array([kind for kind, _ in things]), []
    for kind in ("handwritten", "printed", "typewritten", *MARKS):
        # A signature has a line of its own beneath it.
        own_sort = np.isin(kinds, ["", "handwritten"] if kind == "signature" else [kind] * (kind != "stamp"))
        for n in rng.permutation(np.flatnonzero(kinds == kind))[:MOST_LINES]:
            crossed = shapely.area(shapely.intersection(shapes[n], shapes[~own_sort])).sum() - shapes[n].area * (
                not own_sort[n]
            )
            width, height = np.ptp(things[n][1], axis=0)
            shapely_line = kind in MARKS or (height < len(page.image) / 6 and width > 0.7 * height)
            if min(width, height) > 9 and shapely_line and crossed < 0.12 * shapes[n].area:
                cover = lifted(page.image, things[n][1])
                one_line = isinstance(lines[n], Line) if n < len(lines) else kind == "signature"
                cuttings += [Cutting(kind, cover, one_line and is_level(cover))] if cover.any() else []
    return cuttings


def is_level(cover: np.ndarray) -> bool:
    """Whether its ink runs from left to right, or is too short to run any way."""
    moments = cv2.moments(cover)
    cosine, sine = np.array([moments["mu20"] - moments["mu02"], 2 * moments["mu11"]])
    elongated = np.hypot(cosine, sine) > ELONGATED * (moments["mu20"] + moments["mu02"])
    return not elongated or abs(np.degrees(np.arctan2(sine, cosine)) / 2) < LEVEL


def lifted(image: np.ndarray, polygon: np.ndarray) -> np.ndarray:
    """The ink inside a polygon, at full strength; none if it is blank, or crossed by a bar."""
    polygon = polygon.round().astype(np.int32).clip(0, np.array(image.shape[1::-1], np.int32) - 1)
    left, top, width, height = cv2.boundingRect(polygon)
    dark = darkness(to_grey(image[top : top + height, left : left + width]), min(width, height) / 2)
    dark *= cv2.fillPoly(np.zeros(dark.shape, np.uint8), [polygon - (left, top)], 1)
    darkest = np.percentile(dark, 99)
    if darkest < 0.12 or (width > 3 * height and (dark > darkest / 2).mean(axis=1).max() > 0.85):
        return np.zeros((1, 1), np.uint8)
    full = np.percentile(dark[dark > darkest / 2], 75)
    return np.asarray(255 * ((dark / full - PAPER_GRAIN) / (1 - PAPER_GRAIN)).clip(0, 1), np.uint8)


def excerpt(rng: Generator, cutting: Cutting) -> np.ndarray:
    """A mark whole; of a line, anything from a figure to a few words, cut where there is least ink."""
    height, width = cutting.cover.shape
    length = int(height * np.exp(rng.uniform(-0.1, 2.2)))
    if cutting.kind in MARKS or length + height >= width:
        return cutting.cover
    profile, start = cv2.blur(cutting.cover, (5, 1)).sum(axis=0), int(rng.integers(width - length - height))
    left, right = (at + int(profile[at : at + height // 2 + 1].argmin()) for at in (start, start + length))
    return cutting.cover[:, left : right + 1]


def ink_for(rng: Generator, kind: str) -> np.ndarray:
    """How much of each primary a new ink for such a cutting absorbs, from 0 to 1."""
    pens = {"black": 4, "colour": 3, "pencil": 3, "crayon": 0.6}
    choices = {"black": BLACKS, "colour": COLOURS, **CORES}[weighted(rng, pens)]
    if kind not in ("handwritten", "signature"):
        choices = INKS if kind == "stamp" else [*BLACKS * 3, *COLOURS[3:5], (110, 110, 110)]
    return (1 - np.array(pick(rng, choices), np.float32) / 255) * float(rng.uniform(0.55, 1))
