"""Teaching the close look, where the stages before it were in doubt about pages that they had not seen.

There is a net for each half of the collections. So the judges learn from answers about unseen pages, and the two
together have seen all.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...net.close_look import ANSWERS, LAYERS, answers_to
from ...net.runtime import Net
from ...runtime.file_names import digest
from ...runtime.files import atomic_path
from ...runtime.pool import results_of
from ..code_digest import digest_of
from ..net.stages import Nets, plates_in
from ..pages import Source
from .questions import Questions, middles, patches_of
from .samples import Sampler

# From the questions of each page: the nets of a close look, and what it says of each page's doubts.
Looking = Callable[[Sequence[Questions]], tuple[tuple[Net, ...], list[np.ndarray]]]
STEPS = 0.45  # times the page net's
CODE = "training/close_look", "net/close_look.py"


def by_given(nets: tuple[Net, ...], sources: Sequence[Source], cache: Path | None, jobs: int) -> Looking:
    """A close look that stays as it is."""

    def looking(questions: Sequence[Questions]) -> tuple[tuple[Net, ...], list[np.ndarray]]:
        doubts = [each.only_doubts() for each in questions]
        return nets, [said(own, each, nets) for own, each in zip(patches_of(sources, doubts, cache, jobs), doubts)]

    return looking


def by_learning(nets: Nets, sources: Sequence[Source], cache: Path) -> Looking:
    def looking(questions: Sequence[Questions]) -> tuple[tuple[Net, ...], list[np.ndarray]]:
        patches, sides = patches_of(sources, questions, cache, nets.jobs), [nets.side_of(page) for page in sources]
        asked = [(np.array(each.windows).tolist(), each.answers.tolist()) for each in questions]
        run = digest(repr((digest_of(CODE), nets.seed, asked)))
        files = [nets.folder / f"close{side}-{run}.npz" for side in range(2)]
        pages = [*zip((page.collection for page in sources), questions, patches)]
        tasks = [(side, files[side], [page for page, own in zip(pages, sides) if own == side]) for side in range(2)]
        steps = max(1, round(STEPS * nets.steps))
        job = partial(train_side, half=nets.half, steps=steps, seed=nets.seed)
        results_of(job, [task for task in tasks if not task[1].exists()], nets.jobs, "Training the close look", 2)
        both = tuple(Net(LAYERS, ANSWERS, dict(np.load(file))) for file in files)
        return both, [said(own, each, [both[1 - side]]) for own, each, side in zip(patches, questions, sides)]

    return looking


def said(patches: np.ndarray, questions: Questions, nets: Sequence[Net]) -> np.ndarray:
    return answers_to([*middles(patches[: questions.doubts])], questions.lengths(), nets)


def train_side(task: tuple[int, Path, list], half: dict[str, int], steps: int, seed: int) -> None:
    from .descent import train_close_look

    side, file, pages = task
    plates = [plate for plate in plates_in(file.parent) if plate.group == "drawn" or half[plate.collection] == side]
    arrays = train_close_look(Sampler(pages, plates), steps, 2 * seed + side, file.with_suffix(".pt"))
    with atomic_path(file) as draft:
        np.savez(draft, **dict[str, Any](arrays))
