"""The net in torch, its loss on partial labels, and its weights as plain arrays."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ...pagemap import graph
from ...pagemap.graph import AREAS, KINDS, LAYERS, PLANES, TURNS
from .targets import ANY, HARDLY_PRINT, NOTHING, PRINTED, STAMP, WRITTEN

IMPROBABLE = 0.12  # the credit for print where there should hardly be any
INKED = 110  # in the plane of darkness
AREA_WEIGHT, TURN_WEIGHT = 0.35, 0.2
TURNED = 5.0  # the weight of writing that is not upright, which makes up for its being rare


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        inputs = [PLANES, *(layer.channels for layer in LAYERS)]
        # The first layer is large and its input is standard already, so that it goes without a norm.
        normed = [layer not in (LAYERS[0], LAYERS[-1]) for layer in LAYERS]
        self.convolutions = nn.ModuleList(
            nn.Conv2d(
                n, each.channels, each.size, each.stride, each.dilation * (each.size // 2), each.dilation, bias=not norm
            )
            for each, n, norm in zip(LAYERS, inputs, normed)
        )
        self.norms = nn.ModuleList(
            nn.BatchNorm2d(each.channels) if norm else nn.Identity() for each, norm in zip(LAYERS, normed)
        )
        self.to(memory_format=torch.channels_last)

    def forward(self, x: Tensor) -> Tensor:
        kept: dict[str, Tensor] = {}
        for layer, convolution, norm in zip(LAYERS, self.convolutions, self.norms):
            x = kept[layer.joins] + functional.interpolate(x, scale_factor=2.0) if layer.joins else x
            x = norm(convolution(x))
            x = kept[layer.name] = x if layer is LAYERS[-1] else x.relu_()
        return x

    def arrays(self) -> dict[str, np.ndarray]:
        """As `graph.shapes` lists them, with each norm folded into its convolution."""
        arrays = {}
        for layer, convolution, norm in zip(LAYERS, self.eval().convolutions, self.norms):
            fused = nn.utils.fuse_conv_bn_eval(convolution, norm) if isinstance(norm, nn.BatchNorm2d) else convolution
            arrays[f"{layer.name}_weight"] = fused.weight.detach().permute(2, 3, 1, 0).numpy().astype(np.float16)
            arrays[f"{layer.name}_bias"] = fused.bias.detach().numpy().astype(np.float16)
        return arrays


def credits() -> Tensor:
    """For each value of a target's first channel, how far each kind counts as right."""
    value = torch.arange(2 * HARDLY_PRINT)[:, None]
    credit = (value >> torch.arange(len(KINDS)) & 1).float()
    # Inside a stamp, other ink is possible but should not be the rule.
    doubted = torch.where(value & NOTHING > 0, PRINTED, PRINTED | WRITTEN) * (value & HARDLY_PRINT > 0)
    return torch.where(doubted >> torch.arange(len(KINDS)) & 1 > 0, IMPROBABLE * credit, credit)


CREDITS = credits()


def loss_of(output: Tensor, target: Tensor, darkness: Tensor) -> tuple[Tensor, Tensor]:
    """The loss, and how much false handwriting each crop got. Channels come last, and `darkness` is by cell."""
    kinds, areas, turns = output.split([len(KINDS), len(AREAS), TURNS], dim=-1)
    allowed, area_bits, turn = target.long().unbind(-1)
    said = kinds.softmax(-1)
    sought = (allowed == WRITTEN) | (allowed & ANY & ~(PRINTED | WRITTEN) == STAMP)
    weight = torch.where(sought, 2.0, torch.where(darkness > INKED, 1.3, 0.7))
    loss = (-weight * ((said * CREDITS[allowed]).sum(-1) + 1e-6).log()).mean()
    known, holds = (area_bits[..., None] >> torch.arange(2 * len(AREAS)) & 1).float().chunk(2, dim=-1)
    wrong_areas = functional.binary_cross_entropy_with_logits(areas, holds, known * (1 + holds), reduction="sum")
    written = (turn > 0) & (allowed & NOTHING == 0)
    wrong_turns = -turns.log_softmax(-1).gather(-1, (turn - 1).clamp(min=0)[..., None])[..., 0]
    wrong_turns = (wrong_turns * written * torch.where(turn > 1, TURNED, 1.0)).mean()
    false_hand = (said[..., graph.HAND].detach().square() * (allowed & WRITTEN == 0)).sum((1, 2))
    return loss + AREA_WEIGHT * wrong_areas / turn.numel() + TURN_WEIGHT * wrong_turns, false_hand
