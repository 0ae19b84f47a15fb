"""The net as the bytes of an ONNX model, made in memory from `graph` and the weights.

Six kinds of message are enough, so they are written here: the `onnx` package would bring in protobuf.
Field numbers are those of onnx.proto.
"""

from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from .graph import CEILING, LAYERS, PLANES
from .planes import CENTRE, SPREAD

INPUT = "planes"
LOGITS = (np.arange(256) - 128) / 7  # what the bytes of the output stand for
LARGEST_WEIGHT = 63  # with all eight bits, sums would overflow on processors that have only AVX2
LANES = 8  # the runtime's fast convolution needs a multiple of so many outputs
IR_VERSION, OPERATOR_SET, RUNTIME = 8, 13, "com.microsoft"
TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6}  # of tensors
INT, STRING, INTS = 2, 3, 7  # types of attribute


def triples(planes: np.ndarray) -> np.ndarray:
    """The net's input: every second pixel with its two neighbours, below a row of padding.

    The runtime pays for each place in a kernel, and would spend a third of its time on nine places of four bytes.
    """
    framed = cv2.copyMakeBorder(planes, 1, 0, 1, 0, cv2.BORDER_CONSTANT, value=CENTRE.tolist())
    shape = len(framed), planes.shape[1] // 2
    windows = np.ndarray(shape, f"V{3 * PLANES}", framed, strides=(framed.strides[0], 2 * PLANES))
    return windows.copy().view(np.uint8).reshape(1, *shape, 3 * PLANES)


def model_bytes(weights: Mapping[str, np.ndarray]) -> bytes:
    """Bytes in, through and out: from `triples` of the planes, channels last, to outputs, channels first.

    There are blank outputs after the real ones.
    """
    nodes: list[bytes] = []
    tensors: list[bytes] = []

    def step(operator: str, *inputs: str, **attributes: int | str | Sequence[int]) -> str:
        name, (domain, _, kind) = f"step{len(nodes)}", operator.rpartition(":")
        settings = b"".join(field(5, attribute(key, value)) for key, value in attributes.items())
        nodes.append(field(1, field(1, *inputs) + field(2, name) + field(4, kind) + settings + field(7, domain)))
        return name

    def given(value: object, kind: str) -> str:
        tensors.append(tensor(name := f"given{len(tensors)}", np.asarray(value, kind)))
        return name

    def scale(unit: float, zero: int = 0) -> tuple[str, str]:
        return given(unit, "float32"), given(zero, "uint8")

    def enlarged(small: str, like: str) -> str:
        """Each cell twice, then each row twice: the runtime's Resize is slow on bytes."""
        cells = step("Concat", small, small, axis=3)
        return step("Reshape", step("Concat", cells, cells, axis=2), step("Shape", like))

    x, kept, inner = INPUT, dict[str, str](), scale(CEILING / 255)
    for name, channels, stride, dilation, size, joins in LAYERS:
        first, last = name == LAYERS[0].name, name == LAYERS[-1].name
        if joins:
            x = step(f"{RUNTIME}:QLinearAdd", kept[joins], *inner, enlarged(x, kept[joins]), *inner, *inner)
        blank = 0, -channels % LANES
        weight, bias = np.pad(weights[f"{name}_weight"], (*[(0, 0)] * 3, blank)), np.pad(weights[f"{name}_bias"], blank)
        whole, unit, bias = rounded(weight, bias, first)
        spacing = {"strides": [stride] * 2, "dilations": [dilation] * 2, "pads": [dilation * (size // 2)] * 4}
        if first:
            whole, spacing = whole.reshape(size, 1, size * PLANES, channels), {"strides": [stride, 1]}
        kernel = given(whole.transpose(3, 2, 0, 1), "int8"), given(unit, "float32"), given(0 * unit, "int8")
        # Bytes end at 0, which is the rectifier.
        before, after = scale(1) if first else inner, scale(LOGITS[129], 128) if last else inner
        inputs = x, *before, *kernel, *after, given(bias, "int32")
        x = kept[name] = step(f"{RUNTIME}:QLinearConv", *inputs, channels_last=1, **spacing)
    x = step("Transpose", x, perm=[0, 3, 1, 2])
    ends = field(11, end(INPUT, [1, "rows", "columns", 3 * PLANES])) + field(12, end(x))
    return (
        field(1, IR_VERSION)
        + field(7, b"".join(nodes) + field(2, "map") + field(5, *tensors) + ends)
        + field(8, field(2, OPERATOR_SET), field(1, RUNTIME) + field(2, 1))
    )


def rounded(weight: np.ndarray, bias: np.ndarray, first: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A layer in whole numbers: weights, their unit for each output, and bias. The first standardises its input too."""
    weight = np.asarray(weight, float) / (SPREAD[:, None] if first else 1)
    unit = np.abs(weight).max(axis=(0, 1, 2)).clip(1e-6) / LARGEST_WEIGHT
    whole = np.rint(weight / unit)
    offset = bias / unit - CENTRE @ whole.sum(axis=(0, 1)) if first else bias / (unit * CEILING / 255)
    return whole, unit, np.rint(offset).clip(-(2**30), 2**30)


def attribute(name: str, value: int | str | Sequence[int]) -> bytes:
    if isinstance(value, int | str):
        return field(1, name) + (
            field(3, value) + field(20, INT) if isinstance(value, int) else field(4, value) + field(20, STRING)
        )
    return field(1, name) + field(8, *value) + field(20, INTS)


def tensor(name: str, array: np.ndarray) -> bytes:
    data = array.astype(array.dtype.newbyteorder("<")).tobytes()
    return field(1, *array.shape) + field(2, TYPES[array.dtype.name]) + field(8, name) + field(9, data)


def end(name: str, shape: Sequence[int | str] = ()) -> bytes:
    """The graph's input or output."""
    lengths = field(1, *(field(1 if isinstance(length, int) else 2, length) for length in shape))
    return field(1, name) + field(2, field(1, field(1, TYPES["uint8"]) + field(2, lengths) * bool(shape)))


def field(number: int, *values: int | str | bytes) -> bytes:
    """A field of a protocol buffer, once for each value."""
    parts = []
    for value in values:
        if isinstance(value, int):
            parts += [varint(number << 3), varint(value)]
        else:
            data = value.encode() if isinstance(value, str) else value
            parts += [varint(number << 3 | 2), varint(len(data)), data]
    return b"".join(parts)


def varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)
