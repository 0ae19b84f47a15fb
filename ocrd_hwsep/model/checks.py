"""Whether a stored classifier is consistent, so that predicting with it ends, and gives probabilities."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError
from ..layout import CLASSES, ROUTES
from ..learn.forest import LINKS, Forest
from ..learn.likeness import REACH, Likeness
from ..net import close_look, way_up
from ..net.graph import LANES
from ..net.layers import CELL, Layer, shapes, strides
from ..net.outputs import INK_OUTPUTS, OUTPUTS
from ..net.runtime import Net
from ..papers.awal.perceptron import Perceptron
from ..papers.shared.knn import Neighbours
from ..papers.shared.svm import Svm

MOST_TREES = 200_000
MOST_DEPTH = 64
LARGEST = 1e12  # sums and products of such values stay finite in single precision

MOST_LAYERS, COARSEST = 64, 64
SETTINGS = {"channels": range(1, 513), "stride": (1, 2), "dilation": range(1, 9), "size": (1, 3, 5)}  # of a layer

# For each role of a net: the outputs that it may have, and the pixels to one of their cells.
NETS = {
    "page": (([*INK_OUTPUTS], [*OUTPUTS]), CELL),
    "way_up": (([*way_up.OUTPUTS],), 16),
    "close": (([*close_look.ANSWERS],), close_look.CELL),
}
CLOSE_NETS = "close0", "close1"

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
        _array(likeness, "pulls", REAL, _array(likeness, "rows", REAL, None, columns)[0], len(ROUTES) + 1)
        _array(likeness, "fall", REAL)
        _array(likeness, "familiar", REAL)
        require(bool(likeness.fall > 0), "'fall' is not positive")
        require((np.abs(likeness.rows) <= REACH).all(), "'rows' are not standardised")
    except InputError as error:
        raise InputError(f"inconsistent model: likeness: {error}") from error
    return likeness


def checked_net(role: str, entry: object, weights: dict[str, np.ndarray]) -> Net:
    """The net that the header describes, if this version can run it and the arrays are just its own."""
    try:
        require(isinstance(entry, dict) and isinstance(entry.get("layers"), list), "its layers are not listed")
        assert isinstance(entry, dict)
        layers, outputs = tuple(map(_layer, entry["layers"])), entry.get("outputs")
        require(outputs in NETS[role][0], "its outputs are not those that this version reads")
        _check_graph(layers, len(entry["outputs"]), NETS[role][1])
        odd = sorted(set(weights) ^ set(shapes(layers)))
        require(not odd, f"it lacks, or should not have: {', '.join(odd[:3])}")
        for name, shape in shapes(layers).items():
            array = weights[name]
            sound = array.shape == shape and array.dtype.kind == REAL and (np.abs(array) < 1000).all()
            require(sound, f"'{name}' is no array of {shape} moderate real numbers")
    except InputError as error:
        raise InputError(f"inconsistent model: its {role} net: {error}") from error
    return Net(layers, tuple(entry["outputs"]), weights)


def _layer(entry: object) -> Layer:
    require(isinstance(entry, dict) and set(entry) == set(Layer._fields), "a layer is malformed")
    assert isinstance(entry, dict)
    layer = Layer(**entry)
    require(isinstance(layer.name, str) and isinstance(layer.joins, str | None), "a layer's name is no text")
    for setting, allowed in SETTINGS.items():
        value = getattr(layer, setting)
        require(type(value) is int and value in allowed, f"the layer {layer.name!r} has {setting} {value!r}")
    return layer


def _check_graph(layers: tuple[Layer, ...], outputs: int, cell: int) -> None:
    require(
        1 < len({layer.name for layer in layers}) == len(layers) <= MOST_LAYERS, "its layers are too few or too many"
    )
    require(layers[0][2:] == (2, 1, 3, None), "its first layer is not of size 3 and stride 2")
    for number, (before, layer) in enumerate(pairwise(layers), 1):
        require(before.channels % LANES == 0, f"the channels of {before.name!r} are no multiple of {LANES}")
        if layer.joins is not None:
            stride, earlier = strides(layers[:number]), {each.name: each.channels for each in layers[:number]}
            fits = earlier.get(layer.joins) == before.channels and stride[before.name] == 2 * stride[layer.joins]
            require(fits, f"{layer.name!r} cannot join {layer.joins!r}")
    stride = strides(layers)
    require(max(stride.values()) <= COARSEST, f"a layer's cells are wider than {COARSEST} pixels")
    require(
        (stride[layers[-1].name], layers[-1].channels) == (cell, outputs), "its last layer does not fit its outputs"
    )


# Each takes a classifier and the number of columns that it will be given, and raises `InputError` with the cause.
CHECKS: dict[type, Callable[[Any, int], None]] = {
    Forest: _forest,
    Svm: _svm,
    Neighbours: _neighbours,
    Perceptron: _perceptron,
}
