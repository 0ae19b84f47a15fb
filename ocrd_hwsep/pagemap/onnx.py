"""The net as the bytes of an ONNX model, made in memory from `graph` and the weights.

Six kinds of message are enough, so they are written here: the `onnx` package would bring in protobuf.
Field numbers are those of onnx.proto.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from .graph import LAYERS
from .planes import CENTRE, SPREAD

INPUT = "planes"
IR_VERSION, OPERATOR_SET = 8, 13
FLOAT, BYTE = 1, 2  # types of tensor
INT, STRING, INTS = 2, 3, 7  # types of attribute


def model_bytes(weights: Mapping[str, np.ndarray]) -> bytes:
    """From uint8 planes, channels first, to the raw outputs, channels last; each with a first axis of length 1."""
    arrays = {name: array.transpose(3, 2, 0, 1) if array.ndim == 4 else array for name, array in weights.items()}
    arrays |= {"centre": CENTRE[:, None, None], "gain": 1 / SPREAD[:, None, None], "twofold": np.array([1, 1, 2, 2])}
    nodes: list[bytes] = []

    def step(operator: str, *inputs: str, **attributes: int | str | Sequence[int]) -> str:
        name = f"step{len(nodes)}"
        settings = b"".join(field(5, attribute(key, value)) for key, value in attributes.items())
        nodes.append(field(1, field(1, *inputs) + field(2, name) + field(4, operator) + settings))
        return name

    x, kept = step("Mul", step("Sub", step("Cast", INPUT, to=FLOAT), "centre"), "gain"), dict[str, str]()
    for name, _, stride, dilation, size, joins in LAYERS:
        if joins:
            enlarged = step(
                "Resize", x, "", "twofold", coordinate_transformation_mode="asymmetric", nearest_mode="floor"
            )
            x = step("Add", kept[joins], enlarged)
        spacing = {"strides": [stride] * 2, "dilations": [dilation] * 2, "pads": [dilation * (size // 2)] * 4}
        x = step("Conv", x, f"{name}_weight", f"{name}_bias", **spacing)
        x = kept[name] = step("Transpose", x, perm=[0, 2, 3, 1]) if name == LAYERS[-1].name else step("Relu", x)
    tensors = field(5, *(tensor(name, array) for name, array in arrays.items()))
    ends = field(11, end(INPUT, BYTE, [1, len(CENTRE), "rows", "columns"])) + field(12, end(x, FLOAT))
    return (
        field(1, IR_VERSION)
        + field(7, b"".join(nodes) + field(2, "map") + tensors + ends)
        + field(8, field(2, OPERATOR_SET))
    )


def attribute(name: str, value: int | str | Sequence[int]) -> bytes:
    if isinstance(value, int | str):
        return field(1, name) + (
            field(3, value) + field(20, INT) if isinstance(value, int) else field(4, value) + field(20, STRING)
        )
    return field(1, name) + field(8, *value) + field(20, INTS)


def tensor(name: str, array: np.ndarray) -> bytes:
    return field(1, *array.shape) + field(2, FLOAT) + field(8, name) + field(9, array.astype("<f4").tobytes())


def end(name: str, kind: int, shape: Sequence[int | str] = ()) -> bytes:
    """The graph's input or output."""
    lengths = field(1, *(field(1 if isinstance(length, int) else 2, length) for length in shape))
    return field(1, name) + field(2, field(1, field(1, kind) + field(2, lengths) * bool(shape)))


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
