"""Teaching the close look, at the places where the stages before it were in doubt about pages they had not seen."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..images.tone import positive
from ..layout import MARKS
from ..net.close_look import ANSWERS, EMBEDDING, CloseLook, embedded
from ..net.window import Window
from ..runtime.file_names import digest
from ..runtime.files import atomic_path
from ..runtime.pool import results_of
from .code_digest import code_digest
from .pages import Source

Embed = Callable[[Sequence[list[Window]]], list[np.ndarray]]  # for the windows of each page, their embeddings
UNANSWERED = -1
UNITS = (128, 32)  # hidden ones: for the routes, and for each mark
BATCH, RATE, DECAY = 256, 4e-4, 3.0
EPOCHS, FEWEST_STEPS = 12, 300


def embedder(sources: Sequence[Source], encoder: Path, cache: Path | None, jobs: int) -> Embed:
    job = partial(embeddings_of, encoder=encoder, cache=cache)
    return lambda windows: results_of(job, list(zip(sources, windows, strict=True)), jobs, "Looking closely")


def embeddings_of(task: tuple[Source, list[Window]], encoder: Path, cache: Path | None) -> np.ndarray:
    source, windows = task
    if not windows:
        return np.zeros((0, EMBEDDING), np.float16)
    path = cache and cache / f"{digest(repr((source.key, code_digest(), np.array(windows).tolist())), 32)}.npy"
    if path and path.exists():
        return np.load(path)
    rows = embedded(positive(source.load().image), windows, encoder).astype(np.float16)
    if path:
        with atomic_path(path) as draft:
            np.save(draft, rows)
    return rows


def fit_close_look(embeddings: np.ndarray, answers: np.ndarray, seed: int = 0) -> CloseLook:
    """`answers` has a row for each window: its route, and for each mark whether it is one; or `UNANSWERED`.

    Each question has hidden units of its own. What has not been taught both ways gets none, and so says nothing.
    """
    rows = np.asarray(embeddings, np.float32)
    centre, spread = rows.mean(axis=0), rows.std(axis=0) + 1e-3
    parts = [(np.zeros((EMBEDDING, 0)), np.zeros(0), np.zeros((0, len(ANSWERS))))]
    bias = np.zeros(len(ANSWERS), np.float32)
    for question, answer in enumerate(answers.T):
        known = answer != UNANSWERED
        if len(np.unique(answer[known])) > 1:
            learner = perceptron((rows[known] - centre) / spread, answer[known], UNITS[question > 0], seed)
            (hidden, last), weight = learner.coefs_, np.zeros((UNITS[question > 0], len(ANSWERS)))
            # Of two classes, the first has no weights of its own.
            outputs = [ANSWERS.index(MARKS[question - 1])] if question else learner.classes_[-last.shape[1] :]
            weight[:, outputs], bias[outputs] = last, learner.intercepts_[1]
            parts.append((hidden / spread[:, None], learner.intercepts_[0] - (centre / spread) @ hidden, weight))
    hiddens, biases, weights = zip(*parts)
    return CloseLook(np.hstack(hiddens, dtype="f"), np.hstack(biases, dtype="f"), np.vstack(weights, dtype="f"), bias)


def perceptron(rows: np.ndarray, answers: np.ndarray, units: int, seed: int) -> Any:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    batch = min(BATCH, len(rows))
    learner = MLPClassifier((units,), alpha=DECAY, batch_size=batch, learning_rate_init=RATE, random_state=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # it is stopped early on purpose
        return learner.set_params(max_iter=max(EPOCHS, FEWEST_STEPS * batch // len(rows))).fit(rows, answers)
