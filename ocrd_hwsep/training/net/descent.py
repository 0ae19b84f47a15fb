"""Training one net: seeded, on one core, and resumed from its last checkpoint."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from ...net.layers import CELL
from ...net.planes import CENTRE, SPREAD
from ...net.runtime import Net
from ...runtime.files import atomic_path
from ...runtime.progress import progress
from .crops import Crop, Cropper, Place
from .levels import levelled
from .loss import loss_of
from .network import Network

BATCH = 8
RATE, PLAIN_RATE, DECAY = 0.008, 0.003, 0.02
REFINING = 0.375  # of those rates, for a page net that was finished before
WARMING, COOLING = 100, 0.7  # steps, and a share of them
CHECKPOINT = 500  # steps
SAMPLE = 100  # crops, by which the finished net is levelled
HARD_PLACES = 600  # that are kept, for one crop of each batch to return to
HALF_PRECISION = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()  # elsewhere it is slower than single


class Muon(torch.optim.Optimizer):
    """Momentum, orthogonalised by Newton and Schulz (Jordan et al. 2024). Torch's own takes no convolutions."""

    def __init__(self, weights: Iterable[Tensor]) -> None:
        super().__init__(weights, {"lr": RATE})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        [group] = self.param_groups
        for weight in group["params"]:
            momentum = self.state[weight].setdefault("momentum", torch.zeros_like(weight)).lerp_(weight.grad, 0.07)
            update = weight.grad.lerp(momentum, 0.93).reshape(len(weight), -1)
            update = (update / (update.norm() + 1e-9)).to(torch.bfloat16 if HALF_PRECISION else torch.float32)
            for _ in range(5):
                gram = update @ update.T
                update = 3.4445 * update + (2.0315 * gram @ gram - 4.775 * gram) @ update
            weight.mul_(1 - group["lr"] * DECAY).sub_(update.reshape(weight.shape), alpha=group["lr"])


def begin(seed: int) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)


def optimisers_of(network: Network, pace: float = 1) -> dict[float, torch.optim.Optimizer]:
    """By their highest rates."""
    inner = [convolution.weight for convolution in network.convolutions[1:-1]]
    others = [weight for weight in network.parameters() if all(weight is not each for each in inner)]
    return {pace * RATE: Muon(inner), pace * PLAIN_RATE: torch.optim.AdamW(others, weight_decay=0, betas=(0.9, 0.99))}


def take_step(optimisers: dict[float, torch.optim.Optimizer], loss: Tensor, step: int, steps: int) -> None:
    loss.backward()
    for rate, optimiser in optimisers.items():
        optimiser.param_groups[0]["lr"] = rate * min((step + 1) / WARMING, (1 - step / steps) / COOLING, 1)
        optimiser.step()
        optimiser.zero_grad()


def descend_on(
    network: Network,
    losses: Callable[[int], Iterator[Tensor]],
    steps: int,
    checkpoint: Path,
    label: str,
    pace: float = 1,
) -> None:
    """For a net that keeps no hard places. `losses` gives one for each step, from the step that it is told."""
    optimisers, done = optimisers_of(network, pace), 0
    parts = [network, *optimisers.values()]
    if checkpoint.exists():
        done, *states = torch.load(checkpoint)
        for part, state in zip(parts, states):
            part.load_state_dict(state)
    for step, loss in zip(progress(range(done, steps), label), losses(done)):
        take_step(optimisers, loss, step, steps)
        if (step + 1) % CHECKPOINT == 0:
            with atomic_path(checkpoint) as draft:
                torch.save([step + 1, *(part.state_dict() for part in parts)], draft)


def descend(
    cropper: Cropper, steps: int, seed: int, checkpoint: Path, start: Path | Net | None = None
) -> dict[str, np.ndarray]:
    """Train for so many steps, from chance, from a checkpoint or from a finished net. Returns the net's arrays."""
    begin(seed)
    rng = np.random.default_rng(seed)
    sample = standard(np.stack([cropper.crop(rng, cropper.place(rng)).seen for _ in range(SAMPLE)]))
    network, done = Network(), 0
    hard: list[Place] = []
    optimisers = optimisers_of(network, REFINING if isinstance(start, Net) else 1)
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        done, hard = saved["done"], [Place(*place) for place in saved["hard"]]
        for optimiser, state in zip(optimisers.values(), saved["optimisers"]):
            optimiser.load_state_dict(state)
    elif isinstance(start, Net):
        network.take_up(start.weights, sample)
    elif start:
        network.load_state_dict(torch.load(start)["network"])
    losses = []
    for step in progress(range(done, steps), f"Training {checkpoint.stem}"):
        rng = np.random.default_rng([seed, step])
        places = [cropper.place(rng) for _ in range(BATCH)]
        if len(hard) >= min(HARD_PLACES, steps // 4 + 1):
            places[0] = hard.pop(rng.integers(len(hard)))
        loss, false_hand = loss_on(network, [cropper.crop(rng, place) for place in places])
        hard.append(places[int(false_hand.argmax())])
        take_step(optimisers, loss, step, steps)
        losses.append(loss.item())
        if (step + 1) % CHECKPOINT == 0 or step + 1 == steps:
            state = {"network": network.state_dict(), "optimisers": [each.state_dict() for each in optimisers.values()]}
            state |= {"done": step + 1, "hard": [(plate, float(x), float(y)) for plate, x, y, _ in hard]}
            with atomic_path(checkpoint) as draft:
                torch.save(state | {"loss": float(np.mean(losses[-CHECKPOINT:]))}, draft)
    return levelled(network.arrays(), sample)


def standard(seen: np.ndarray) -> Tensor:
    # Row by row, since torch is slow along an axis of four.
    centre, spread = (torch.from_numpy(each).repeat(seen.shape[2]) for each in (CENTRE, SPREAD))
    rows = torch.from_numpy(seen).flatten(2).float()
    return rows.sub_(centre).div_(spread).reshape(seen.shape).permute(0, 3, 1, 2)


def loss_on(network: Network, crops: list[Crop]) -> tuple[Tensor, Tensor]:
    seen, target, lines = (np.stack(each) for each in zip(*crops))
    darkness = torch.from_numpy(seen[:, CELL // 2 :: CELL, CELL // 2 :: CELL, 3])
    with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
        output = network(standard(seen))
    return loss_of(output.float().permute(0, 2, 3, 1), torch.from_numpy(target), torch.from_numpy(lines), darkness)
