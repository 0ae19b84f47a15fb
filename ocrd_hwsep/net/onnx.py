"""ONNX models that are made in memory, and the runtime's sessions for them.

Six kinds of message are enough, so they are written here: the `onnx` package would bring in protobuf.
Field numbers are those of onnx.proto.
"""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

INPUT = "input"
LARGEST_WEIGHT = 63  # with all eight bits, sums would overflow on processors that have only AVX2
IR_VERSION, OPERATOR_SET, RUNTIME = 8, 17, "com.microsoft"
TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6, "int64": 7}  # of tensors
INT, INTS = 2, 7  # types of attribute


class Graph:
    """Steps from `INPUT` on. Each method returns the name by which later steps know its result."""

    def __init__(self) -> None:
        self.nodes, self.tensors = list[bytes](), list[bytes]()

    def step(self, operator: str, *inputs: str, **attributes: int | Sequence[int]) -> str:
        name, (domain, _, kind) = f"step{len(self.nodes)}", operator.rpartition(":")
        settings = b"".join(field(5, attribute(key, value)) for key, value in attributes.items())
        self.nodes.append(field(1, field(1, *inputs) + field(2, name) + field(4, kind) + settings + field(7, domain)))
        return name

    def given(self, value: object, kind: str = "float32") -> str:
        self.tensors.append(tensor(name := f"given{len(self.tensors)}", np.asarray(value, kind)))
        return name

    def model(self, shape: Sequence[int | str], output: str, kind: str) -> bytes:
        """For an input of this shape. Input and output are of the same `kind`."""
        ends = field(11, end(INPUT, kind, shape)) + field(12, end(output, kind))
        return (
            field(1, IR_VERSION)
            + field(7, b"".join(self.nodes) + field(2, "net") + field(5, *self.tensors) + ends)
            + field(8, field(2, OPERATOR_SET), field(1, RUNTIME) + field(2, 1))
        )


def session_of(model: bytes) -> Any:
    """It runs on the calling thread. Make it at the first page, and so after OCR-D has forked."""
    # The official builds would start a thread that reports to their maker.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = options.enable_cpu_mem_arena = False  # they would keep what the largest page took
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])


def attribute(name: str, value: int | Sequence[int]) -> bytes:
    if isinstance(value, int):
        return field(1, name) + field(3, value) + field(20, INT)
    return field(1, name) + field(8, *value) + field(20, INTS)


def tensor(name: str, array: np.ndarray) -> bytes:
    data = array.astype(array.dtype.newbyteorder("<")).tobytes()
    return field(1, *array.shape) + field(2, TYPES[array.dtype.name]) + field(8, name) + field(9, data)


def end(name: str, kind: str, shape: Sequence[int | str] = ()) -> bytes:
    """The graph's input or output."""
    lengths = field(1, *(field(1 if isinstance(length, int) else 2, length) for length in shape))
    return field(1, name) + field(2, field(1, field(1, TYPES[kind]) + field(2, lengths) * bool(shape)))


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
