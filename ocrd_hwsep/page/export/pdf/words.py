"""Where each word of a page's text lies."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...finds import levelled
from ...geometry import FARTHEST, box_around, points_of, shape_of
from ...labels import label_of
from ...orientation import orientation_of, text_angles
from ...regions import text_regions
from ...text import text_of
from ...view import rotation
from .bidi import visual_order

LEAST_SLANT = 15  # degrees. Below it each word is set level, since extractors chop slanted ones into letters
LEAST_GAP = 0.25  # between words, in heights of their line; extractors join closer ones
FOOT = 0.3  # from a line's middle to its baseline, in its heights

Span = tuple[float, float, str]  # from, to, and the letters from left to right


class Placed(NamedTuple):
    text: str  # from left to right
    start: np.ndarray  # on the baseline
    along: np.ndarray  # of length 1
    length: float
    height: float


def placed_words(page: PageType) -> Iterator[Placed]:
    """Line by line, in reading order. Noise is left out."""
    angles = dict(text_angles(page, orientation_of(page)))
    for region in text_regions(page):
        angle = angles[region.id]
        for line in region.TextLine[:: -1 if region.textLineOrder == "bottom-to-top" else 1]:
            if not _is_noise(line):
                own = levelled([line.Baseline and points_of(line.Baseline)], angle)
                yield from _in_line(points_of(line.Coords), own, text_of(line), list(filter(text_of, line.Word)))
        if not (any(map(text_of, region.TextLine + region.TextRegion)) or _is_noise(region)):
            yield from _in_rows(points_of(region.Coords), angle, text_of(region).splitlines())


def _is_noise(segment: Any) -> bool:
    label = label_of(segment)
    return label is not None and label.kind == "noise"


def _in_rows(outline: np.ndarray, angle: float, rows: list[str]) -> Iterator[Placed]:
    """For a region that was read as a whole."""
    turn = rotation(angle)[:2, :2].T
    (left, top), _, (right, bottom), _ = box_around(outline @ turn)
    edges = np.linspace(top, bottom, len(rows) + 1)
    for row, upper, lower in zip(rows, edges, edges[1:]):
        yield from _in_line(box_around(np.array([(left, upper), (right, lower)])) @ turn.T, angle, row, [])


def _in_line(outline: np.ndarray, angle: float, text: str, words: list[Any]) -> Iterator[Placed]:
    if not (text or words):
        return
    quarter = 90 * round(angle / 90)
    angle = quarter if abs(angle - quarter) < LEAST_SLANT else angle
    width, height = np.ptp(outline @ rotation(angle)[:2, :2].T, axis=0)
    is_column = height > 2 * width and len(text) > 2  # as in Chinese, from the top down
    turn = rotation(angle - 90 * is_column)[:2, :2].T
    shape = shape_of(outline @ turn) or shape_of(box_around(outline @ turn))
    left, _, right, _ = shape.bounds
    height = shape.area / (right - left)
    spans = sorted(_span(word, turn) for word in words) or _spread(text, left, right)
    for start, end, letters in _parted(spans, LEAST_GAP * height):
        middle = (shape & shapely.box(start, -FARTHEST, end, FARTHEST) or shape).centroid.y
        yield Placed(letters, np.array([start, middle + FOOT * height]) @ turn.T, turn[:, 0], end - start, height)


def _span(word: Any, turn: np.ndarray) -> Span:
    places = (points_of(word.Coords) @ turn)[:, 0]
    return places.min(), places.max(), visual_order(" ".join(text_of(word).split()))


def _spread(text: str, left: float, right: float) -> list[Span]:
    """Without outlines of words, each letter gets the same room."""
    row = visual_order(" ".join(text.split()))
    step, spans = (right - left) / len(row), []
    for word in row.split(" "):
        spans.append((left, left + step * len(word), word))
        left += step * (len(word) + 1)
    return spans


def _parted(spans: list[Span], gap: float) -> Iterator[Span]:
    """Recognisers pad their words, so that neighbours overlap. Those share the overlap."""
    borders = [-FARTHEST, *((one[1] + other[0]) / 2 for one, other in zip(spans, spans[1:])), FARTHEST]
    for (start, end, letters), before, after in zip(spans, borders, borders[1:]):
        start = max(start, before + gap / 2)
        yield start, max(min(end, after - gap / 2), start + 1), letters
