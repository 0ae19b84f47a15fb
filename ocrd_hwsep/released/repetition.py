"""The family `repetition`: like `twins`, with wide windows and without drift."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..features.family import Family
from ..features.kin import with_kin
from ..features.repetition import (
    MEASURES,
    TALL,
    darkest_points,
    glyph_boxes,
    glyphs,
    in_strips,
    matched,
    narrow_windows,
    sample,
    summary,
    summary_names,
)
from ..features.strip import Strip
from ..lines.words import Cutout

WIDE = np.linspace(-15, 15, 13)


def compare(strip: Strip, line: np.ndarray) -> np.ndarray:
    image, softer = cv2.GaussianBlur(strip.image, (3, 3), 0.7), cv2.GaussianBlur(strip.image, (5, 5), 1.2)
    (x, y), boxes = darkest_points(strip), glyph_boxes(strip)
    narrow, _ = matched(narrow_windows(image, x, y))
    wide, _ = matched(sample(softer, x[:, None] + WIDE, y[:, None] + TALL[::2] * 0.9))
    glyph, _ = matched(glyphs(image, boxes), boxes[:, 2:])
    return np.hstack([summary(strip, *shape, line) for shape in ((narrow, x), (wide, x), (glyph, boxes[:, 0]))])


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return in_strips(words, compare)


SHAPES = ("narrow", "wide", "glyph")
REPETITION = with_kin(
    Family(summary_names(SHAPES, MEASURES), compute),
    [f"{shape}_{name}" for shape in SHAPES for name in MEASURES],
)
