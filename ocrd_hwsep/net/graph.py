"""The page net as an ONNX graph in whole numbers."""

from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from .layers import CEILING, PLANES, Layer
from .onnx import INPUT, LARGEST_WEIGHT, RUNTIME, Graph
from .planes import CENTRE, SPREAD

LOGITS = (np.arange(256) - 128) / 7  # what the bytes of the output stand for
LANES = 8  # the runtime's fast convolution needs a multiple of so many outputs


def triples(planes: np.ndarray) -> np.ndarray:
    """The net's input: every second pixel with its two neighbours, below a row of padding.

    The runtime pays for each place in a kernel, and would spend a third of its time on nine places of four bytes.
    """
    framed = cv2.copyMakeBorder(planes, 1, 0, 1, 0, cv2.BORDER_CONSTANT, value=CENTRE.tolist())
    shape = len(framed), planes.shape[1] // 2
    windows = np.ndarray(shape, f"V{3 * PLANES}", framed, strides=(framed.strides[0], 2 * PLANES))
    return windows.copy().view(np.uint8).reshape(1, *shape, 3 * PLANES)


def graph_of(layers: Sequence[Layer], weights: Mapping[str, np.ndarray]) -> bytes:
    """Bytes in, through and out: from `triples` of the planes, channels last, to outputs, channels first.

    There are blank outputs after the real ones.
    """
    graph = Graph()
    step, given = graph.step, graph.given

    def scale(unit: float, zero: int = 0) -> tuple[str, str]:
        return given(unit, "float32"), given(zero, "uint8")

    def enlarged(small: str, like: str) -> str:
        """Each cell twice, then each row twice: the runtime's Resize is slow on bytes."""
        cells = step("Concat", small, small, axis=3)
        return step("Reshape", step("Concat", cells, cells, axis=2), step("Shape", like))

    x, kept, inner = INPUT, dict[str, str](), scale(CEILING / 255)
    for name, channels, stride, dilation, size, joins in layers:
        first, last = name == layers[0].name, name == layers[-1].name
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
    return graph.model([1, "rows", "columns", 3 * PLANES], step("Transpose", x, perm=[0, 3, 1, 2]), "uint8")


def rounded(weight: np.ndarray, bias: np.ndarray, first: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A layer in whole numbers: weights, their unit for each output, and bias. The first standardises its input too."""
    weight = np.asarray(weight, float) / (SPREAD[:, None] if first else 1)
    unit = np.abs(weight).max(axis=(0, 1, 2)).clip(1e-4) / LARGEST_WEIGHT  # in a finer unit the bias would overflow
    whole = np.rint(weight / unit)
    offset = bias / unit - CENTRE @ whole.sum(axis=(0, 1)) if first else bias / (unit * CEILING / 255)
    return whole, unit, np.rint(offset).clip(-(2**30), 2**30)
