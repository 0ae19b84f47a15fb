"""The page net's layers. Training follows this table, and a model file carries its own."""

from collections.abc import Sequence
from typing import NamedTuple

from .outputs import OUTPUTS

CELL = 4  # pixels of the net's input to a cell of its output, each way
PLANES = 4
CEILING = 8.0  # of a rectifier's output, which runs in one byte; training scales each channel to fit


class Layer(NamedTuple):
    """A convolution over the layer before it, and then a rectifier, but for the last."""

    name: str
    channels: int
    stride: int = 1
    dilation: int = 1
    size: int = 3
    joins: str | None = None  # the layer before is enlarged twofold, and added to this earlier one


# Multiples of 32 channels run as fast as the narrower layers below them.
LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 32, stride=2),
    Layer("fine", 32),
    Layer("letters", 64, stride=2),
    Layer("middle", 64),
    Layer("words", 96, stride=2),
    Layer("near", 96),
    Layer("lines", 128, stride=2),
    Layer("far", 128),
    Layer("wide", 96, dilation=2),
    Layer("among_words", 64, joins="near"),
    Layer("among_letters", 32, joins="middle"),
    Layer("cells", 32, joins="fine"),
    Layer("output", len(OUTPUTS), size=1),
)


def strides(layers: Sequence[Layer]) -> dict[str, int]:
    """For each layer, the pixels of the input to one of its cells."""
    found, stride = dict[str, int](), 1
    for layer in layers:
        found[layer.name] = stride = (found[layer.joins] if layer.joins else stride) * layer.stride
    return found


def shapes(layers: Sequence[Layer]) -> dict[str, tuple[int, ...]]:
    """The arrays that hold a net: for each layer rows by columns by inputs by outputs, and a bias."""
    inputs = [PLANES, *(layer.channels for layer in layers)]
    weights = {f"{layer.name}_weight": (layer.size, layer.size, n, layer.channels) for layer, n in zip(layers, inputs)}
    return weights | {f"{layer.name}_bias": (layer.channels,) for layer in layers}
