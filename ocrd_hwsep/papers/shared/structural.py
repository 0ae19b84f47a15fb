"""Structural features after Zheng et al., which Grzejszczak et al. and Mozaffari and Bahar both take up.

Lengths are in text heights.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from ...features.family import Family
from ...lines.words import Cutout

MEASURES = ("width", "height", "aspect", "area")


def component_boxes(word: Cutout) -> np.ndarray:
    """Five rows: left, top, width, height and ink of each connected component. Without ink, of the whole box."""
    stats = cv2.connectedComponentsWithStats(word.mask.astype(np.uint8))[2]
    return (stats[1:] if len(stats) > 1 else stats).T


def _overlap(word: Cutout, boxes: np.ndarray) -> float:
    """The share of the word's box that lies in the boxes of several components."""
    cover = np.zeros(word.mask.shape, np.int32)
    for left, top, width, height, _ in boxes.T.tolist():
        cover[top : top + height, left : left + width] += 1
    return np.count_nonzero(cover > 1) / cover.size


def _structure(word: Cutout) -> list[float]:
    boxes = component_boxes(word)
    width, height = boxes[2:4] / word.text_height
    measures = np.array([width, height, width / height, width * height])
    projection = word.mask.sum(axis=0) / word.text_height
    return [word.mask.mean(), *measures.mean(axis=1), *measures.var(axis=1), _overlap(word, boxes), projection.var()]


def structure(words: Sequence[Cutout]) -> np.ndarray:
    return np.array([_structure(word) for word in words])


def block(words: Sequence[Cutout]) -> np.ndarray:
    height, width = np.array([np.divide(word.mask.shape, word.text_height) for word in words]).T
    components = [component_boxes(word).shape[1] for word in words]
    return np.column_stack([width, height, width / height, width * height, components])


MOMENTS = tuple(f"component_{measure}_{moment}" for moment in ("mean", "variance") for measure in MEASURES)
STRUCTURE = Family(("density", *MOMENTS, "overlap", "projection_variance"), structure)
BLOCK = Family((*MEASURES, "components"), block)
