"""The net's shape and what it says. Running it and training it both follow this table."""

from typing import NamedTuple

CELL = 4  # pixels of the net's input to a cell of the map, each way
COARSEST = 16  # and to a cell of its deepest layer
PLANES = 4
CEILING = 8.0  # of a rectifier's output, which runs in one byte; training scales each channel to fit

# Its outputs. The kinds are those of a cell's ink, and exclude each other; so do the quarter turns, clockwise, that
# would set its writing upright. An area holds or not by itself, also over paper and other ink.
KINDS = ("nothing", "print", "hand", "stamp", "picture")
NOTHING, PRINT, HAND, STAMP, PICTURE = range(len(KINDS))
AREAS = ("stamp", "signature", "decoration", "music")
TURNS = 4
OUTPUTS = len(KINDS) + len(AREAS) + TURNS


class Layer(NamedTuple):
    """A convolution over the layer before it, and then a rectifier, but for the last."""

    name: str
    channels: int
    stride: int = 1
    dilation: int = 1
    size: int = 3
    joins: str | None = None  # the layer before is enlarged twofold, and added to this earlier one


LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 24, stride=2),
    Layer("fine", 24),
    Layer("letters", 48, stride=2),
    Layer("middle", 48),
    Layer("words", 64, stride=2),
    Layer("near", 64),
    Layer("far", 64, dilation=2),
    Layer("coarse", 48, dilation=2),
    Layer("joined", 24, joins="middle"),
    Layer("cells", 24, size=1, joins="fine"),
    Layer("output", OUTPUTS, size=1),
)


def shapes() -> dict[str, tuple[int, ...]]:
    """The arrays that hold the net: for each layer rows by columns by inputs by outputs, and a bias."""
    inputs = [PLANES, *(layer.channels for layer in LAYERS)]
    weights = {f"{layer.name}_weight": (layer.size, layer.size, n, layer.channels) for layer, n in zip(LAYERS, inputs)}
    return weights | {f"{layer.name}_bias": (layer.channels,) for layer in LAYERS}
