"""Training one net of the close look: seeded, on one core, and resumed from its last checkpoint."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ...layout import ROUTES
from ...net.close_look import ANSWERS, LAYERS, covered
from ...net.planes import planes
from ...net.runtime import Net
from ..net.descent import HALF_PRECISION, begin, descend_on, standard
from ..net.levels import levelled
from ..net.network import Network
from .samples import Sample, Sampler

BATCH = 56
REFINING = 0.5  # of the rates, for a net that was finished before
MISLABELLED = 0.01  # the credit for any other route


def seen_in(samples: Sequence[Sample]) -> Tensor:
    return standard(np.stack([planes(sample.picture) for sample in samples]))


def loss_on(network: Network, samples: Sequence[Sample]) -> Tensor:
    _, lengths, *asked = zip(*samples)
    question, answer = torch.tensor(asked)
    with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
        cells = network(seen_in(samples))[:, :, 1]
    scores = (cells.float() * torch.tensor(np.array([*map(covered, lengths)]), dtype=torch.float32)[:, None]).sum(2)
    chance = scores[:, : len(ROUTES)].softmax(1).gather(1, answer[:, None])[:, 0]
    of_mark = scores.gather(1, len(ROUTES) - 1 + question[:, None])[:, 0]
    wrong_mark = functional.softplus(of_mark * (1 - 2 * answer))
    # The last term keeps the scores within the byte that they run in.
    return (
        torch.where(question > 0, wrong_mark, -(chance + MISLABELLED).log()).mean()
        + 2e-4 * cells.float().square().mean()
    )


def train_close_look(
    sampler: Sampler, steps: int, seed: int, checkpoint: Path, start: Net | None = None
) -> dict[str, np.ndarray]:
    """From chance, or from a finished net. Returns the net's arrays."""

    def batch(step: int, size: int = BATCH) -> list[Sample]:
        rng = np.random.default_rng([seed, step])
        return [sampler.sample(rng) for _ in range(size)]

    def losses(first: int) -> Iterator[Tensor]:
        return (loss_on(network, batch(step)) for step in count(first))

    begin(seed)
    network, sample = Network(LAYERS, ANSWERS), seen_in(batch(steps, 10 * BATCH))
    if start:
        network.take_up(start.weights, sample)
    descend_on(network, losses, steps, checkpoint, "Training the close look", REFINING if start else 1)
    return levelled(network.arrays(), sample, LAYERS)
