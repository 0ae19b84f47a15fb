"""The net in torch, and its weights as plain arrays."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ...net.layers import LAYERS, PLANES, Layer
from ...net.outputs import MAGNIFIED, MEASURES, OUTPUTS


class Network(nn.Module):
    def __init__(self, layers: Sequence[Layer] = LAYERS, outputs: Sequence[str] = OUTPUTS) -> None:
        super().__init__()
        self.layers, self.outputs = layers, outputs
        inputs = [PLANES, *(layer.channels for layer in layers)]
        # The first layer is large and its input is standard already, so that it goes without a norm.
        normed = [layer not in (layers[0], layers[-1]) for layer in layers]
        self.convolutions = nn.ModuleList(
            nn.Conv2d(
                n, each.channels, each.size, each.stride, each.dilation * (each.size // 2), each.dilation, bias=not norm
            )
            for each, n, norm in zip(layers, inputs, normed)
        )
        self.norms = nn.ModuleList(
            nn.BatchNorm2d(each.channels) if norm else nn.Identity() for each, norm in zip(layers, normed)
        )
        self.to(memory_format=torch.channels_last)

    def forward(self, x: Tensor) -> Tensor:
        kept: dict[str, Tensor] = {}
        for layer, convolution, norm in zip(self.layers, self.convolutions, self.norms):
            x = kept[layer.joins] + functional.interpolate(x, scale_factor=2.0) if layer.joins else x
            x = norm(convolution(x))
            x = kept[layer.name] = x if layer is self.layers[-1] else x.relu_()
        return x

    def arrays(self) -> dict[str, np.ndarray]:
        """As `layers.shapes` lists them, with each norm folded into its convolution."""
        arrays = {}
        for layer, convolution, norm in zip(self.layers, self.eval().convolutions, self.norms):
            fused = nn.utils.fuse_conv_bn_eval(convolution, norm) if isinstance(norm, nn.BatchNorm2d) else convolution
            arrays[f"{layer.name}_weight"] = fused.weight.detach().permute(2, 3, 1, 0).numpy().astype(np.float16)
            arrays[f"{layer.name}_bias"] = fused.bias.detach().numpy().astype(np.float16)
        gain = np.array([MAGNIFIED if name in MEASURES else 1 for name in self.outputs], np.float16)
        for part in "weight", "bias":
            arrays[f"{self.layers[-1].name}_{part}"] *= gain
        return arrays
