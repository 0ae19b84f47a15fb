"""How wrong the net is, on labels that are partial."""

import torch
from torch import Tensor
from torch.nn import functional

from ...net.outputs import AREAS, CORES, INK_OUTPUTS, KINDS, MEASURES, OF_HAND, OF_PRINT, TURNS
from .targets import ANY, HALO, HARDLY_PRINT, NOTHING, PRINTED, STAMP, WRITTEN

IMPROBABLE = 0.12  # the credit for print where there should hardly be any
INKED = 110  # in the plane of darkness
AREA_WEIGHT, TURN_WEIGHT, END_WEIGHT, MEASURE_WEIGHT = 0.55, 0.4, 1.5, 0.6
LEANING_WEIGHT = 2.5  # of print against hand, which would else be a small part of all that is asked
SPARSE = 0.06  # a share of a crop's cells, below which less writing makes it no more important
BY_TURN = torch.tensor([0, 1, 3, 1, 3])  # the weight of writing by its turn, which makes up for the rare ones
BY_KNOWLEDGE = torch.tensor([0, 0.4, 1, 2.2])  # the weight of a core, by the levels of `true_lines`


def credits() -> Tensor:
    """For each value of a target's first channel, how far each kind counts as right."""
    value = torch.arange(2 * HARDLY_PRINT)[:, None]
    credit = (value >> torch.arange(len(KINDS)) & 1).float()
    # Inside a stamp, other ink is possible but should not be the rule.
    doubted = torch.where(value & NOTHING > 0, PRINTED, PRINTED | WRITTEN) * (value & HARDLY_PRINT > 0)
    return torch.where(doubted >> torch.arange(len(KINDS)) & 1 > 0, IMPROBABLE * credit, credit)


CREDITS = credits()


def log_chances(scores: Tensor) -> Tensor:
    """Along the last axis, which is short: torch is far quicker along the first."""
    return scores.movedim(-1, 0).log_softmax(0).movedim(0, -1)


def ink_loss(output: Tensor, target: Tensor, darkness: Tensor) -> tuple[Tensor, Tensor]:
    """Of kinds, areas and turns; and how much false handwriting each crop got."""
    kinds, areas, turns = output.split([len(KINDS), len(AREAS), TURNS], dim=-1)
    allowed, area_bits, turn, _ = target.long().unbind(-1)
    said = log_chances(kinds).exp()
    # A page is flagged for one lone note or false stroke, and a mean over cells would drown those in running text.
    full = (allowed & NOTHING == 0).float().mean((1, 2), keepdim=True)
    importance = 0.5 / (full + SPARSE).sqrt()
    sought = (allowed == WRITTEN) | (allowed & ANY & ~(PRINTED | WRITTEN) == STAMP)
    weight = importance * torch.where(sought, 2.0, torch.where(darkness > INKED, 1.3, 0.7))
    loss = (-weight * ((said * CREDITS[allowed]).sum(-1) + 1e-6).log()).mean()
    leaning, by_hand = kinds[..., OF_HAND] - kinds[..., OF_PRINT], allowed == WRITTEN
    asked = (by_hand | (allowed == PRINTED)) * importance
    loss = loss + LEANING_WEIGHT * functional.binary_cross_entropy_with_logits(leaning, by_hand.float(), asked)
    known, holds = (area_bits[..., None] >> torch.arange(2 * len(AREAS)) & 1).float().chunk(2, dim=-1)
    wrong_areas = functional.binary_cross_entropy_with_logits(areas, holds, known * (1 + holds), reduction="sum")
    written = (turn > 0) & (allowed & NOTHING == 0)
    # Only the axis is asked. To tell top from foot takes a net of its own.
    level = torch.logaddexp(turns[..., 0], turns[..., 2]) - torch.logaddexp(turns[..., 1], turns[..., 3])
    wrong_turns = functional.binary_cross_entropy_with_logits(level, (turn % 2).float(), written * BY_TURN[turn])
    loss = loss + AREA_WEIGHT * wrong_areas / turn.numel() + TURN_WEIGHT * wrong_turns
    return loss, false_hand_in(said[..., OF_HAND].detach(), allowed)


def false_hand_in(chance: Tensor, allowed: Tensor) -> Tensor:
    """For each crop. True strokes that are seen a little too wide do no harm, and would outweigh all that does."""
    near = functional.max_pool2d((allowed & WRITTEN > 0).float(), 2 * HALO + 1, 1, HALO)
    return (chance.square() * (1 - near)).sum((1, 2))


def line_loss(output: Tensor, lines: Tensor, known: Tensor) -> Tensor:
    parts = [len(CORES), 1, len(MEASURES)]
    (core, end, measures), (true_core, true_end, true_measures) = output.split(parts, -1), lines.split(parts, -1)
    weight = BY_KNOWLEDGE[known.long()][..., None]
    wrong_cores = functional.binary_cross_entropy_with_logits(core, true_core, weight)
    wrong_ends = functional.binary_cross_entropy_with_logits(end, true_end, weight * (1 + true_end))
    on_core = (true_core.amax(-1, keepdim=True) > 0) * weight
    wrong_measures = (functional.smooth_l1_loss(measures, true_measures, reduction="none", beta=0.1) * on_core).mean()
    return wrong_cores + END_WEIGHT * wrong_ends + len(MEASURES) * MEASURE_WEIGHT * wrong_measures


def loss_of(output: Tensor, target: Tensor, lines: Tensor, darkness: Tensor) -> tuple[Tensor, Tensor]:
    """The loss, and how much false handwriting each crop got. Channels come last, and `darkness` is by cell."""
    loss, false_hand = ink_loss(output[..., : len(INK_OUTPUTS)], target, darkness)
    return loss + line_loss(output[..., len(INK_OUTPUTS) :], lines, target[..., 3]), false_hand
