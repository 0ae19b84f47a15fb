"""What the close look is asked of a page, and the pixels there."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...images.tone import positive, to_grey
from ...net.close_look import SIZE
from ...net.window import Window, pixels_in
from ...runtime.file_names import digest
from ...runtime.files import atomic_path
from ...runtime.pool import results_of
from ..code_digest import code_digest
from ..pages import Source

UNANSWERED = -1
MARGIN = np.array([20, 8])  # pixels round a window, so that it can be moved and turned
PATCH = SIZE + 2 * MARGIN


class Questions(NamedTuple):
    windows: list[Window]
    answers: np.ndarray  # for each window its route, and for each mark whether it is one; or `UNANSWERED`
    doubts: int  # so many come first that the review would ask. The others only teach

    def only_doubts(self) -> "Questions":
        return Questions(self.windows[: self.doubts], self.answers[: self.doubts], self.doubts)

    def lengths(self) -> list[float]:
        """In pixels of the patches."""
        return [window.length * window.scale for window in self.windows]


def patches_of(
    sources: Sequence[Source], questions: Sequence[Questions], cache: Path | None, jobs: int
) -> list[np.ndarray]:
    """For each page a grey picture of each window, with its margin."""
    tasks = [(source, each.windows) for source, each in zip(sources, questions, strict=True)]
    return results_of(partial(cut_out, cache=cache), tasks, jobs, "Cutting out windows")


def cut_out(task: tuple[Source, list[Window]], cache: Path | None) -> np.ndarray:
    source, windows = task
    if not windows:
        return np.zeros((0, *PATCH[::-1]), np.uint8)
    path = cache and cache / f"{digest(repr((source.key, code_digest(), np.array(windows).tolist())), 32)}.npy"
    if path and path.exists():
        return np.load(path)
    grey = to_grey(positive(source.load().image))
    patches = np.array([pixels_in(grey, window, PATCH) for window in windows])
    if path:
        with atomic_path(path) as draft:
            np.save(draft, patches)
    return patches


def middles(patches: np.ndarray) -> np.ndarray:
    """Without their margins."""
    return patches[:, MARGIN[1] : -MARGIN[1], MARGIN[0] : -MARGIN[0]].copy()
