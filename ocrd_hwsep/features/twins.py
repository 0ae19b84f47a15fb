"""Glyph repetition with `drift`: each narrow window and each component, against its best match on the page."""

from collections.abc import Sequence
from functools import partial

import cv2
import numpy as np

from . import drift, repetition
from .family import Family
from .kin import with_kin
from .repetition import darkest_points, glyph_boxes, glyphs, in_strips, matched, narrow_windows, summary
from .strip import Strip

MEASURES = (*repetition.MEASURES, *drift.NAMES)


def compare(shapes: Sequence[str], strip: Strip, line: np.ndarray) -> np.ndarray:
    image, columns = cv2.GaussianBlur(strip.image, (3, 3), 0.7), []
    for shape in shapes:
        if shape == "narrow":
            x, y = darkest_points(strip)
            values, match = matched(narrow_windows(image, x, y))
        else:
            boxes = glyph_boxes(strip)
            x, y = (boxes[:, :2] + boxes[:, 2:4] / 2 - 0.5).T
            values, match = matched(glyphs(image, boxes), boxes[:, 2:4])
        columns.append(summary(strip, [*values, *drift.drift(strip.image, x, y, match)], x, line))
    return np.hstack(columns)


def family(*shapes: str) -> Family:
    own = Family(repetition.summary_names(shapes, MEASURES), partial(in_strips, describe=partial(compare, shapes)))
    return with_kin(own, [f"{shape}_{name}" for shape in shapes for name in MEASURES])


TWINS = family("narrow", "glyph")
NARROW_TWINS = family("narrow")  # beside the net, whole glyphs add nothing
