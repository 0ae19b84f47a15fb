"""The double RLSA of Grzejszczak et al.: a long smear finds lines, and a short one, fitted to each line, words."""

import cv2
import numpy as np

from ...arrays.patch import Patch
from ...arrays.raster import morph
from ..shared.component_boxes import LINE_GAP, component_boxes, lines_of_patches, painted, with_diacritics
from ..shared.word_gaps import pseudo_words


def smear(ink: np.ndarray, length: float) -> np.ndarray:
    """Fill each row's white runs that are shorter than `length` and have ink at both ends."""
    margin = int(length) + 1
    padded = np.pad(ink, ((0, 0), (margin, margin)))
    return morph(padded, cv2.MORPH_CLOSE, length, 1)[:, margin:-margin]


def segment(ink: np.ndarray, height: float) -> list[list[Patch]]:
    if not ink.any():
        return []
    labels, boxes = component_boxes(ink)
    line = painted(labels, smear(ink, LINE_GAP * height))
    word = with_diacritics(boxes, pseudo_words(boxes, line, height), height)
    return lines_of_patches(labels, boxes, word, line, height)
