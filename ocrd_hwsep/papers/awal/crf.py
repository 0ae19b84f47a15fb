"""The two conditional random fields of Awal et al.: a weighted sum of the local and a contextual classifier."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...context.method import Context
from ...context.relabel import paper_pixel, with_routes
from ...layout import ROUTES, route_probabilities
from ...learn.classifier import Classifier
from ...lines.words import WordTable
from ..shared.neighbours import side_neighbours
from .dominant_class import dominance

CONTEXT_WEIGHT = 0.5  # the paper's λC; λL is the rest


def _height_and_density(words: WordTable) -> tuple[np.ndarray, np.ndarray]:
    width, height = np.maximum(words.size, 1.0).T
    return height, np.maximum(words.ink, 1) / (width * height)


def neighbour_columns(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """Of the left and the right neighbour: route probabilities, and ratios of height, position and density."""
    routes, (height, density) = route_probabilities(probabilities), _height_and_density(words)
    bottom = words.box[:, 3].astype(float)
    sides = []
    for other in side_neighbours(words):
        ratios = np.log(height / height[other]), (bottom - bottom[other]) / height, np.log(density / density[other])
        sides.append(np.column_stack([routes[other], *ratios]) * (other >= 0)[:, None])
    return np.hstack(sides, dtype=np.float32)


def line_columns(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    """The line's words of each route, and a word's ratios to the dominant ones: height, density, components, gaps."""
    dominant = dominance(words, probabilities)
    total = dominant.counts.sum(axis=1, keepdims=True)
    gap_variance = 1 + words.gap_variance / paper_pixel(words) ** 2
    measures = *_height_and_density(words), np.maximum(words.components, 1.0), gap_variance
    ratios = [np.log(measure / dominant.median(measure)) for measure in measures]
    return np.column_stack([dominant.counts / total, np.log(total), *ratios]).astype(np.float32)


def combine(
    words: WordTable,
    probabilities: np.ndarray,
    learned: Classifier | None,
    columns: Callable[[WordTable, np.ndarray], np.ndarray],
) -> np.ndarray:
    assert learned is not None
    both = (1 - CONTEXT_WEIGHT) * probabilities + CONTEXT_WEIGHT * learned.predict(columns(words, probabilities))
    return with_routes(probabilities, route_probabilities(both))


OF_NEIGHBOURS = tuple(f"{side}_{name}" for side in ("left", "right") for name in (*ROUTES, "height", "foot", "density"))
OF_LINE = (*ROUTES, "words", "height", "density", "components", "gaps")
NEIGHBOUR_CRF = Context(partial(combine, columns=neighbour_columns), neighbour_columns, "mlp", names=OF_NEIGHBOURS)
LINE_CRF = Context(partial(combine, columns=line_columns), line_columns, "mlp", names=OF_LINE)
