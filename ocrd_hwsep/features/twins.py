"""Glyph repetition with `drift`: each narrow window and each component, against its best match on the page."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..segment.words import Cutout
from . import drift, repetition
from .family import Family
from .kin import with_kin
from .repetition import darkest_points, glyph_boxes, glyphs, in_strips, matched, narrow_windows, summary
from .strip import Strip


def compare(strip: Strip, line: np.ndarray) -> np.ndarray:
    image = cv2.GaussianBlur(strip.image, (3, 3), 0.7)
    points, boxes = darkest_points(strip), glyph_boxes(strip)
    centres = (boxes[:, :2] + boxes[:, 2:4] / 2 - 0.5).T
    columns = []
    for (x, y), (values, match) in (
        (points, matched(narrow_windows(image, *points))),
        (centres, matched(glyphs(image, boxes), boxes[:, 2:4])),
    ):
        columns.append(summary(strip, [*values, *drift.drift(strip.image, x, y, match)], x, line))
    return np.hstack(columns)


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return in_strips(words, compare)


SHAPES, MEASURES = ("narrow", "glyph"), (*repetition.MEASURES, *drift.NAMES)
TWINS = with_kin(
    Family(repetition.summary_names(SHAPES, MEASURES), compute),
    [f"{shape}_{name}" for shape in SHAPES for name in MEASURES],
)
