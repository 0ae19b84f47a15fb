"""The words of Hangarge et al.: whatever a dilation joins."""

import cv2
import numpy as np

from ...arrays.patch import Patch
from ...arrays.raster import morph
from ..shared.component_boxes import component_boxes, lines_of_patches, painted, rows_of_words

ACROSS, DOWN = 0.45, 0.15  # the structuring element, in text heights


def segment(ink: np.ndarray, height: float) -> list[list[Patch]]:
    if not ink.any():
        return []
    labels, boxes = component_boxes(ink)
    word = painted(labels, morph(np.ascontiguousarray(ink), cv2.MORPH_DILATE, ACROSS * height, DOWN * height))
    return lines_of_patches(labels, boxes, word, rows_of_words(boxes, word, height), height)
