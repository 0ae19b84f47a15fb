"""Training the ink net: seeded, on one core, and resumed from its last checkpoint."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ...layers.ink_net import LAYERS, OUTPUTS
from ...net.planes import planes
from ..net.descent import HALF_PRECISION, begin, descend_on, standard
from ..net.levels import levelled
from ..net.network import Network
from ..net.targets import Plate
from .crops import UNKNOWN, YES, Crosser

CROPS, BATCH = 30, 12  # the crops that are made at a time, and the quarters of them in a step
Batch = Sequence[np.ndarray]  # planes, answers and weights


def batches(crosser: Crosser, seed: int, first: int) -> Iterator[Batch]:
    """Quarters of different crops go together, since the norms need variety."""
    for number in count(first * BATCH // (4 * CROPS)):
        rng = np.random.default_rng([seed, number])
        crops = [(planes(image), *rest) for image, *rest in (crosser.crop(rng) for _ in range(CROPS))]
        parts = [quartered(np.stack(each)) for each in zip(*crops)]
        yield from ([part[own] for part in parts] for own in rng.permutation(4 * CROPS).reshape(-1, BATCH))


def quartered(crops: np.ndarray) -> np.ndarray:
    return np.concatenate([quarter for half in np.split(crops, 2, axis=1) for quarter in np.split(half, 2, axis=2)])


def loss_on(network: Network, batch: Batch) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
        output = network(standard(batch[0]))
    answers, weight = torch.from_numpy(batch[1]).permute(0, 3, 1, 2).contiguous(), torch.from_numpy(batch[2])[:, None]
    scores = functional.pixel_shuffle(output.float().contiguous(), 2)
    return 5 * functional.binary_cross_entropy_with_logits(
        scores, (answers == YES).float(), weight * (answers != UNKNOWN)
    )


def train_ink_net(plates: Sequence[Plate], steps: int, seed: int, checkpoint: Path) -> dict[str, np.ndarray]:
    """Returns the net's arrays."""
    begin(seed)
    network, crosser = Network(LAYERS, OUTPUTS), Crosser(plates)

    def losses(first: int) -> Iterator[Tensor]:
        return (loss_on(network, batch) for batch in batches(crosser, seed, first))

    descend_on(network, losses, steps, checkpoint, "Training the ink net")
    supply = batches(crosser, seed, steps)
    return levelled(network.arrays(), standard(np.concatenate([seen for seen, *_ in islice(supply, 20)])), LAYERS)
