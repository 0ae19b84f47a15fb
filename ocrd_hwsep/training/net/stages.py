"""The nets of one training. The trees must learn from fields of pages that the net has not seen, so there are three.

drawn pages alone -> either half of the collections -> all of them, going on from the first half

They share one small net for the way up.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...net import way_up
from ...net.layers import LAYERS
from ...net.outputs import OUTPUTS
from ...net.runtime import Net
from ...runtime.file_names import digest
from ...runtime.files import atomic_path
from ...runtime.pool import meanwhile, results_of
from ..code_digest import digest_of
from ..folds import halves
from ..pages import Source
from ..synthesis import synthetic_sources
from .crops import Cropper, weights_of
from .store import keep_plates, kept_plates
from .targets import Plate


class Stage(NamedTuple):
    start: str | None  # the stage that it goes on from
    halves: tuple[int, ...]  # of the real collections, that it sees beside the drawn pages
    length: float = 1  # times the steps


STAGES = {
    "drawn": Stage(None, (), 0.5),
    "half0": Stage("drawn", (0,)),
    "half1": Stage("drawn", (1,)),
    "whole": Stage("half0", (0, 1), 2),
}
WAY_UP = "way_up"
DRAWN_PAGES = 0.2  # for each step
OTHER_PAGES = 1000  # added to the seed: the trees' drawn pages are not these
PAGES_A_FILE = 40
CODE = (
    *("training/net", "training/synthesis", "lines/track.py"),
    *(f"net/{name}.py" for name in ("layers", "outputs", "planes", "way_up", "window")),
)


@dataclass
class Nets:
    """Trains each net when it is first asked for. The folder keeps checkpoints, from which a later run goes on."""

    real: Sequence[Source]
    steps: int
    seed: int
    folder: Path
    jobs: int

    def __post_init__(self) -> None:
        if not find_spec("torch"):
            raise InputError("training a page net needs torch: in a clone of ocrd_hwsep, run pip install '.[map]'")
        drawn = synthetic_sources(max(4, round(self.steps * DRAWN_PAGES)), self.seed + OTHER_PAGES)
        self.half, self.pages, self.done = halves(self.real), [*self.real, *drawn], dict[str, Net]()
        self.folder /= "net-" + digest(repr((digest_of(CODE), self.steps, [page.key for page in self.pages])))
        self.train = partial(train_stage, steps=self.steps, seed=self.seed, folder=self.folder, half=self.half)

    def finishing(self) -> AbstractContextManager[None]:
        """The whole net takes longest and is needed last. So it trains beside the block, which has the halves."""
        self.trained("half0", "half1")
        if self.jobs == 1 or not self.missing("whole"):
            return nullcontext()
        return meanwhile(self.train, "whole", "Training the net: whole")

    def whole(self) -> Net:
        return self.trained("whole")[0]

    def unseen(self, source: Source) -> Net:
        """A net that has not seen the page."""
        return self.trained("half0", "half1")[1 - self.side_of(source)]

    def side_of(self, source: Source) -> int:
        """The half that a page lies in. Drawn pages take turns."""
        return self.half.get(source.collection, int(digest(source.key), 16) % 2)

    def trained(self, *names: str) -> list[Net]:
        for start in filter(None, (STAGES[name].start for name in self.missing(*names))):
            self.trained(start)
        if missing := self.missing(*names, WAY_UP):
            self.prepare()
            results_of(self.train, missing, self.jobs, f"Training the net: {', '.join(missing)}", fewest=2)
        for name in set(names) - set(self.done):
            own, small = (dict(np.load(self.folder / f"{each}.npz")) for each in (name, WAY_UP))
            self.done[name] = Net(LAYERS, OUTPUTS, own, Net(way_up.LAYERS, way_up.OUTPUTS, small))
        return [self.done[name] for name in names]

    def missing(self, *names: str) -> list[str]:
        return [name for name in names if not (self.folder / f"{name}.npz").exists()]

    def prepare(self) -> None:
        starts = range(0, len(self.pages), PAGES_A_FILE)
        files = [(self.folder / f"{start:06d}.plates", self.pages[start : start + PAGES_A_FILE]) for start in starts]
        results_of(keep_plates, [file for file in files if not file[0].exists()], self.jobs, "Preparing pages", 2)


def plates_in(folder: Path) -> list[Plate]:
    return [plate for path in sorted(folder.glob("[0-9]*.plates")) for plate in kept_plates(path)]


def train_stage(name: str, steps: int, seed: int, folder: Path, half: dict[str, int]) -> None:
    from .descent import descend
    from .way_up import train_way_up

    plates = plates_in(folder)
    if name in STAGES:
        start, sides, length = STAGES[name]
        cropper = Cropper([plate for plate in plates if plate.group == "drawn" or half[plate.collection] in sides])
        own_seed = len(STAGES) * seed + list(STAGES).index(name)
        earlier = folder / f"{start}.pt" if start else None
        arrays = descend(cropper, ceil(length * steps), own_seed, folder / f"{name}.pt", earlier)
    else:
        arrays = train_way_up(plates, weights_of(plates), steps, seed)
    with atomic_path(folder / f"{name}.npz") as draft:
        np.savez(draft, **dict[str, Any](arrays))
