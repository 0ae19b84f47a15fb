"""The word blocks of Mozaffari and Bahar: close boxes are merged, and then the merged boxes, ten times over."""

import numpy as np

from ...arrays.patch import Patch
from ...clean.scan import TEXT_HEIGHT_AT_300_DPI
from ..shared.component_boxes import (
    close_pairs,
    component_boxes,
    enclosing,
    lines_of_patches,
    linked,
    nearest,
    rows_of_words,
)

# The paper's 15 and 25 pixels are for 14-point print; here in text heights.
ACROSS, DOWN = np.array([15, 25]) / (TEXT_HEIGHT_AT_300_DPI * 14 / 11)
ITERATIONS = 10


def word_blocks(boxes: np.ndarray, height: float) -> np.ndarray:
    """Each component's word.

    `DOWN` is measured between centres, and a box merges only with its nearest neighbour at a time. Between edges, or
    all at once, ascenders and dots would tie the lines of a closely set page into one block.
    """
    word = np.arange(len(boxes))
    for _ in range(ITERATIONS):
        blocks = enclosing(boxes, word)
        first, second, gaps = close_pairs(blocks, ACROSS * height, DOWN * height)
        middle = (blocks[:, 1] + blocks[:, 3]) / 2
        down = np.abs(middle[first] - middle[second])
        pairs = nearest(first, np.hypot(gaps[:, 0].clip(min=0), down), down < DOWN * height)
        if not len(pairs):
            break
        word = linked(len(blocks), first[pairs], second[pairs])[word]
    return word


def segment(ink: np.ndarray, height: float) -> list[list[Patch]]:
    if not ink.any():
        return []
    labels, boxes = component_boxes(ink)
    word = word_blocks(boxes, height)
    return lines_of_patches(labels, boxes, word, rows_of_words(boxes, word, height), height)
