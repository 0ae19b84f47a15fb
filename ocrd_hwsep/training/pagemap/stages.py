"""The nets of one training. The trees must learn from maps of pages that the map has not seen, so there are three.

drawn pages -> either half of the collections -> all of them, going on from the first half
"""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...pagemap.net import Net
from ...runtime.file_names import digest
from ...runtime.files import atomic_path
from ...runtime.pool import results_of
from ..code_digest import code_digest
from ..folds import halves
from ..pages import Source
from ..synthesis import synthetic_sources
from .crops import Deck
from .targets import Plate, plate_of

# Each stage's share of the steps, the stage that it goes on from, and the halves that it sees.
STAGES = {
    "drawn": (1, None, ()),
    "half0": (2, "drawn", (0,)),
    "half1": (2, "drawn", (1,)),
    "whole": (4, "half0", (0, 1)),
}
DRAWN_PAGES = 1200 / 16_000  # for each step of the last stage
OTHER_PAGES = 1000  # added to the seed: the trees' drawn pages are not these


@dataclass
class Maps:
    whole: Net
    by_half: list[Net]
    half: dict[str, int]  # of each real collection

    def unseen(self, source: Source) -> Net:
        """A net that has not seen the page. Drawn pages take turns."""
        return self.by_half[1 - self.half.get(source.collection, int(digest(source.key), 16) % 2)]


def train_maps(real: Sequence[Source], steps: int, seed: int, folder: Path, jobs: int) -> Maps:
    """`steps` are those of the last stage. The folder keeps checkpoints, from which a later call goes on."""
    if not find_spec("torch"):
        raise InputError("training a page map needs torch: in a clone of ocrd_hwsep, run pip install '.[map]'")
    half, drawn = halves(real), synthetic_sources(max(4, round(steps * DRAWN_PAGES)), seed + OTHER_PAGES)
    folder /= "map-" + digest(repr((code_digest(), steps, seed, [page.key for page in (*real, *drawn)])))
    if not all((folder / f"{name}.npz").exists() for name in STAGES):
        if not (folder / "plates.pickle").exists():
            keep_plates(results_of(plate_of, [*real, *drawn], jobs, "Preparing pages for the map"), folder)
        for names in ["drawn"], ["half0", "half1"], ["whole"]:
            job = partial(train_stage, steps=steps, seed=seed, folder=folder, half=half)
            results_of(job, names, jobs, f"Training the map: {', '.join(names)}", fewest=2)
        (folder / "plates.pickle").unlink()
    nets = {name: Net(dict(np.load(folder / f"{name}.npz"))) for name in STAGES}
    return Maps(nets["whole"], [nets["half0"], nets["half1"]], half)


def keep_plates(plates: list[Plate], folder: Path) -> None:
    with atomic_path(folder / "plates.pickle") as draft, draft.open("wb") as file:
        pickle.dump(plates, file, pickle.HIGHEST_PROTOCOL)


def train_stage(name: str, steps: int, seed: int, folder: Path, half: dict[str, int]) -> None:
    from .descent import descend

    share, start, sides = STAGES[name]
    with (folder / "plates.pickle").open("rb") as file:
        plates = [plate for plate in pickle.load(file) if plate.group == "drawn" or half[plate.collection] in sides]
    own_steps, own_seed = (
        max(1, round(steps * share / STAGES["whole"][0])),
        len(STAGES) * seed + list(STAGES).index(name),
    )
    arrays = descend(
        Deck(plates), own_steps, own_seed, folder / f"{name}.pt", folder / f"{start}.pt" if start else None
    )
    with atomic_path(folder / f"{name}.npz") as draft:
        np.savez(draft, **dict[str, Any](arrays))
