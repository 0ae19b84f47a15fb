"""The pseudo-lines and pseudo-words of Awal et al.: strings of close, similar components."""

import numpy as np

from ...arrays.patch import Patch
from ..shared.component_boxes import (
    LINE_GAP,
    close_pairs,
    component_boxes,
    is_mark,
    lines_of_patches,
    linked,
    with_diacritics,
)
from ..shared.word_gaps import pseudo_words

OVERLAP = 0.3  # of the taller component's height
LARGE = 40  # times the median area: a signature or a frame, which would tie several lines together


def pseudo_lines(boxes: np.ndarray, height: float) -> np.ndarray:
    """Each component's line."""
    width, tall = (boxes[:, 2:] - boxes[:, :2]).T
    large = width * tall > LARGE * np.median(width * tall)
    first, second, gaps = close_pairs(boxes, LINE_GAP * height, 0)
    joined = (-gaps[:, 1] >= OVERLAP * np.maximum(tall[first], tall[second])) & ~large[first] & ~large[second]
    return linked(len(boxes), first[joined], second[joined])


def segment(ink: np.ndarray, height: float) -> list[list[Patch]]:
    if not ink.any():
        return []
    labels, boxes = component_boxes(ink)
    # Marks stay out of the strings: a row of accents is no line, and a dot may lie between two.
    mark = is_mark(boxes, height)
    line = np.arange(len(boxes))
    if not mark.all():
        line[~mark] = len(boxes) + pseudo_lines(boxes[~mark], height)
    word = with_diacritics(boxes, pseudo_words(boxes, line, height), height)
    return lines_of_patches(labels, boxes, word, line, height)
