"""Whether a stored classifier is consistent, so that predicting with it ends, and gives probabilities."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import InputError
from ..layout import CLASSES, ROUTES
from ..learn.forest import LINKS, Forest
from ..learn.likeness import REACH, Likeness
from ..pagemap.graph import shapes
from ..pagemap.net import Net
from ..papers.awal.perceptron import Perceptron
from ..papers.shared.knn import Neighbours
from ..papers.shared.svm import Svm

MOST_TREES = 200_000
MOST_DEPTH = 64
LARGEST = 1e12  # sums and products of such values stay finite in single precision

WHOLE, REAL = "iu", "f"


def require(condition: object, cause: str) -> None:
    if not condition:
        raise InputError(cause)


def _array(owner: object, name: str, kinds: str, *shape: int | None, bounded: bool = True) -> tuple[int, ...]:
    """Check an array's type, values and shape, in which None stands for any length. Returns the shape."""
    array = getattr(owner, name)
    numbers = "whole" if kinds == WHOLE else "real"
    require(isinstance(array, np.ndarray) and array.dtype.kind in kinds, f"'{name}' is no array of {numbers} numbers")
    fits = array.ndim == len(shape) and all(wanted in (None, length) for wanted, length in zip(shape, array.shape))
    require(fits, f"'{name}' has the shape {array.shape} instead of {shape}".replace("None", "any"))
    require(not bounded or (np.abs(array) <= np.float64(LARGEST)).all(), f"'{name}' holds NaN or huge values")
    return array.shape


def _indices(owner: object, name: str, length: int | None, limit: int, of: str) -> int:
    (length,) = _array(owner, name, WHOLE, length)
    values = getattr(owner, name)
    require(((values >= 0) & (values < limit)).all(), f"'{name}' points outside the {limit} {of}")
    return length


def _scale(classifier: Svm | Neighbours | Perceptron | Likeness, columns: int) -> None:
    _array(classifier, "centre", REAL, columns)
    _array(classifier, "spread", REAL, columns)
    require((classifier.spread > 1 / LARGEST).all(), "'spread' is not positive")


def _seen(classifier: Svm | Perceptron) -> int:
    seen = _indices(classifier, "seen", None, len(CLASSES), "classes")
    require(0 < seen == len(np.unique(classifier.seen)), "'seen' is empty or names a class twice")
    return seen


def _forest(forest: Forest, columns: int) -> None:
    require(isinstance(forest.link, str) and forest.link in LINKS, f"the link {forest.link!r} is unknown")
    (nodes,) = _array(forest, "threshold", REAL, None, bounded=False)
    require(not np.isnan(forest.threshold).any(), "'threshold' holds NaN")
    _array(forest, "value", REAL, nodes, LINKS[forest.link][1])
    _array(forest, "bias", REAL, LINKS[forest.link][1])
    _indices(forest, "feature", nodes, columns, "features")
    _indices(forest, "left", nodes, nodes, "nodes")
    require(_indices(forest, "roots", None, nodes, "nodes") <= MOST_TREES, f"there are over {MOST_TREES} trees")
    left = forest.left.astype(np.intp)
    inner = left != np.arange(nodes)
    require((left >= np.arange(nodes)).all(), "a node comes before its parent, which could make a cycle")
    require((left[inner] + 1 < nodes).all(), "a node has no right child")
    require(np.isposinf(forest.threshold[~inner]).all(), "a leaf has a threshold")
    level = forest.roots.astype(np.intp)
    parents = np.bincount(np.concatenate([level, left[inner], left[inner] + 1]), minlength=nodes)
    require((parents <= 1).all(), "a node has two parents")
    for _ in range(MOST_DEPTH + 1):
        level = (left[level[inner[level]], None] + (0, 1)).ravel()
    require(not len(level), f"a tree is deeper than {MOST_DEPTH}")


def _svm(svm: Svm, columns: int) -> None:
    _scale(svm, columns)
    seen = _seen(svm)
    pairs = seen * (seen - 1) // 2
    vectors, _ = _array(svm, "vectors", REAL, None, columns)
    _array(svm, "coefficients", REAL, vectors, pairs)
    _array(svm, "intercepts", REAL, pairs)
    _array(svm, "platt", REAL, pairs, 2)
    require(isinstance(svm.gamma, int | float) and 0 < svm.gamma <= 1000, "'gamma' is no small positive number")


def _neighbours(neighbours: Neighbours, columns: int) -> None:
    _scale(neighbours, columns)
    rows, _ = _array(neighbours, "rows", REAL, None, columns)
    _indices(neighbours, "classes", rows, len(CLASSES), "classes")
    require(isinstance(neighbours.k, int) and 0 < neighbours.k <= rows, f"'k' is not between 1 and the {rows} rows")


def _perceptron(network: Perceptron, columns: int) -> None:
    _scale(network, columns)
    seen = _seen(network)
    _, units = _array(network, "hidden", REAL, columns, None)
    _array(network, "hidden_bias", REAL, units)
    _array(network, "output", REAL, units, seen)
    _array(network, "output_bias", REAL, seen)


def checked_likeness(arrays: dict[str, np.ndarray], columns: int) -> Likeness:
    try:
        require(set(arrays) == set(Likeness.__dataclass_fields__), "an array is missing, or unknown")
        _scale(likeness := Likeness(**arrays), columns)
        _array(likeness, "pulls", REAL, _array(likeness, "rows", REAL, None, columns)[0], len(ROUTES))
        require((np.abs(likeness.rows) <= REACH).all(), "'rows' are not standardised")
    except InputError as error:
        raise InputError(f"inconsistent model: likeness: {error}") from error
    return likeness


def checked_net(weights: dict[str, np.ndarray]) -> Net:
    """The page map's net, if the arrays are just those of the package's graph."""
    odd = sorted(set(weights) ^ set(shapes()))
    require(not odd, f"inconsistent model: its page map lacks, or should not have: {', '.join(odd[:3])}")
    for name, shape in shapes().items():
        sound = (
            weights[name].shape == shape and weights[name].dtype.kind == REAL and (np.abs(weights[name]) < 1000).all()
        )
        require(sound, f"inconsistent model: '{name}' of its page map is no array of {shape} moderate real numbers")
    return Net(weights)


# Each takes a classifier and the number of columns that it will be given, and raises `InputError` with the cause.
CHECKS: dict[type, Callable[[Any, int], None]] = {
    Forest: _forest,
    Svm: _svm,
    Neighbours: _neighbours,
    Perceptron: _perceptron,
}
