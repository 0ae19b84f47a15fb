"""The net in torch, and its weights as plain arrays."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ...net.layers import LAYERS, PLANES, Layer
from ...net.outputs import MAGNIFIED, MEASURES, OUTPUTS

FILTER_LENGTH = 1.8  # about where steps and decay balance in training


class Network(nn.Module):
    def __init__(self, layers: Sequence[Layer] = LAYERS, outputs: Sequence[str] = OUTPUTS) -> None:
        super().__init__()
        self.layers = layers
        self.gain = np.array([MAGNIFIED if name in MEASURES else 1 for name in outputs], np.float16)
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
        for part in "weight", "bias":
            arrays[f"{self.layers[-1].name}_{part}"] *= self.gain
        return arrays

    @torch.no_grad()
    def take_up(self, arrays: dict[str, np.ndarray], sample: Tensor) -> None:
        """Become the net of these arrays. Their norms were folded in, and are measured anew on standardised crops."""

        def unfold(norm: nn.BatchNorm2d, inputs: tuple[Tensor], length: Tensor, bias: Tensor) -> None:
            variance, mean = torch.var_mean(inputs[0], dim=(0, 2, 3), correction=0)
            norm.weight.copy_((variance + norm.eps).sqrt() * length)
            norm.bias.copy_(mean * length + bias)

        hooks = []
        for layer, convolution, norm in zip(self.layers, self.train().convolutions, self.norms):
            weight, bias = (torch.from_numpy(arrays[f"{layer.name}_{part}"]).float() for part in ("weight", "bias"))
            if layer is self.layers[-1]:
                weight, bias = (each / torch.from_numpy(self.gain) for each in (weight, bias))
            if isinstance(norm, nn.BatchNorm2d):
                # Before a norm, a filter's length sets only how fast it learns.
                length = weight.flatten(0, 2).norm(dim=0).clamp(1e-6) / FILTER_LENGTH
                weight = weight / length
                hooks.append(norm.register_forward_pre_hook(partial(unfold, length=length, bias=bias)))
            else:
                convolution.bias.copy_(bias)
            convolution.weight.copy_(weight.permute(3, 2, 0, 1))
        self(sample)
        for hook in hooks:
            hook.remove()
