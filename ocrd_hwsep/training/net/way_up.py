"""Training the net that tells a line's top from its foot, on samples of the plates' lines."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from ...net.way_up import LAYERS, OUTPUTS, both_ways, sample
from ...runtime.progress import progress
from ..synthesis.text import pick
from .descent import HALF_PRECISION, begin, optimisers_of, standard, take_step
from .levels import levelled
from .network import Network
from .targets import STEP, Plate

ROWS, IN_A_ROW = 4, 6  # the samples of a batch


def upright_sample(rng: Generator, plate: Plate) -> np.ndarray | None:
    """Somewhere on one of its lines, as roughly as the page net would place it; if the way up is known there."""
    track = pick(rng, plate.tracks)
    point = track.middle[rng.integers(len(track.middle))]
    column, row = (point / STEP).astype(int).clip(0, np.subtract(plate.target.shape[1::-1], 1))
    if not (turn := int(plate.target[row, column, 2])):
        return None
    degrees = (track.angle + 45) % 90 - 45 - 90 * (turn - 1) + rng.normal(0, 1.5)
    x, y = point + rng.normal(0, 0.08 * track.height, 2)
    return sample(plate.image, x, y, degrees, track.height * rng.lognormal(0, 0.17))


def batch(rng: Generator, plates: Sequence[Plate], chances: np.ndarray) -> torch.Tensor:
    samples = [upright_sample(rng, plates[number]) for number in rng.choice(len(plates), ROWS * IN_A_ROW, p=chances)]
    known = [each for each in samples if each is not None] or [sample(plates[0].image, 0, 0, 0, 20)]
    filled = [known[number % len(known)] for number in range(len(samples))]
    return standard(np.stack([both_ways(filled[row::ROWS]) for row in range(ROWS)]))


def train_way_up(plates: Sequence[Plate], chances: np.ndarray, steps: int, seed: int) -> dict[str, np.ndarray]:
    """`chances` weighs the plates. Returns the net's arrays."""
    begin(seed)
    chances = chances * [bool(plate.tracks) for plate in plates]
    next_batch = partial(batch, np.random.default_rng(seed), plates, chances / chances.sum())
    optimisers = optimisers_of(network := Network(LAYERS, OUTPUTS))
    for step in progress(range(steps), "Training the way up"):
        with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
            output = network(next_batch())
        upright, inverted = output.float().reshape(ROWS, -1, output.shape[3]).mean(1).chunk(2, dim=1)
        odds = (upright - inverted.flip(1)).reshape(ROWS * IN_A_ROW, -1).mean(1)
        # The last term keeps the scores within the byte that they run in.
        take_step(optimisers, functional.softplus(-odds).mean() + 1e-3 * output.float().square().mean(), step, steps)
    return levelled(network.arrays(), torch.cat([next_batch() for _ in range(20)]), LAYERS)
