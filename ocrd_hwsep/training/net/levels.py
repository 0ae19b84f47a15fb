"""Scaling each channel of a trained net to fill the byte that it runs in. What the net computes stays the same."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ...net.layers import CEILING, LAYERS, Layer


def peaks(arrays: dict[str, np.ndarray], x: Tensor, layers: Sequence[Layer] = LAYERS) -> dict[str, np.ndarray]:
    """How high each layer's channels go on these standardised crops. Two layers that are added share their sum's."""
    kept: dict[str, Tensor] = {}
    highest = {}

    def peak(values: Tensor) -> np.ndarray:
        return values.amax(dim=(0, 2, 3)).numpy().clip(0.1)

    for before, (name, _, stride, dilation, size, joins) in zip([layers[0], *layers], layers[:-1]):
        if joins:
            x = kept[joins] + functional.interpolate(x, scale_factor=2.0)
            highest[joins] = highest[before.name] = peak(x)
        weight, bias = (torch.from_numpy(arrays[f"{name}_{part}"]).float() for part in ("weight", "bias"))
        x = functional.conv2d(x, weight.permute(3, 2, 0, 1), bias, stride, dilation * (size // 2), dilation)
        kept[name] = x.relu_()
        highest[name] = peak(x)
    return highest


def levelled(arrays: dict[str, np.ndarray], crops: Tensor, layers: Sequence[Layer] = LAYERS) -> dict[str, np.ndarray]:
    highest, before, scaled = peaks(arrays, crops, layers), np.ones(1), {}
    for layer in layers:
        gain = CEILING / highest.get(layer.name, np.array([CEILING]))
        scaled[f"{layer.name}_weight"] = arrays[f"{layer.name}_weight"] * gain / before[:, None]
        scaled[f"{layer.name}_bias"], before = arrays[f"{layer.name}_bias"] * gain, gain
    return {name: array.astype(np.float16) for name, array in scaled.items()}
