"""What each part of the default recipe is worth, by cross-validation across the training collections.

    python benchmarks/choices.py CORPUS/train .cache

Prints the two tables of docs/model.md. To be quick it learns from 40 words a page, in 150 rounds. Purely synthetic
pages are always learned from; only real pages are judged.
"""

import re
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from threadpoolctl import threadpool_limits

from ocrd_hwsep.context import CONTEXTS
from ocrd_hwsep.features import feature_names
from ocrd_hwsep.layout import HAND, NOWHERE, PRINT, ROUTE_OF, route_probabilities
from ocrd_hwsep.learn import LEARNERS
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.training import fit
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.examples import UNKNOWN, Examples, gather
from ocrd_hwsep.training.material import material
from ocrd_hwsep.training.recipes import RECIPES

RECIPE = replace(RECIPES["default"], classes=("printed", "handwritten"))
SETTINGS = Settings(rounds=150)
SYNTHETIC, DEGRADED, FOLDS = 2100, 265, 3
NAMES = feature_names(RECIPE.features)


def is_real(page: Examples) -> bool:
    return not page.key.startswith(("synthetic", "degraded"))


def out_of_fold(
    pages: list[Examples], columns: list[np.ndarray], learner: str, learned_from: np.ndarray
) -> list[np.ndarray]:
    real = [page for page in pages if is_real(page)]
    fold_of = dict(zip((page.collection for page in real), fit.assign_folds(real, FOLDS)))
    folds = np.array([fold_of.get(page.collection, number % FOLDS) for number, page in enumerate(pages)])
    columns_of = dict(zip(pages, columns))
    guesses = [np.empty(0)] * len(pages)
    for fold in range(FOLDS):
        lessons = fit.plan([pages[n] for n in np.flatnonzero((folds != fold) & learned_from)], RECIPE, 0)
        classifier = fit.learn(learner, lessons, [columns_of[lesson.page] for lesson in lessons], SETTINGS)
        for n in np.flatnonzero(folds == fold):
            guesses[n] = classifier.predict(columns[n])
    return guesses


def row(name: str, pages: list[Examples], guesses: list[np.ndarray]) -> None:
    wrong = defaultdict(list)
    for page, guess in zip(pages, guesses):
        said = route_probabilities(guess)[:, :NOWHERE].argmax(axis=1)
        for route in (PRINT, HAND) if is_real(page) else ():
            wrong[page.collection, route] += list(
                said[(page.classes != UNKNOWN) & (ROUTE_OF[page.classes] == route)] != route
            )
    errors = [
        100 * np.mean([np.mean(words) for (_, of), words in wrong.items() if of == route and len(words) >= 20])
        for route in (PRINT, HAND)
    ]
    print(f"| {name} | {errors[0]:.1f} | {errors[1]:.1f} | {np.mean(errors):.1f} |", flush=True)


def compare_parts(pages: list[Examples]) -> None:
    everything, columns = np.ones(len(pages), bool), [page.columns for page in pages]
    print("| words on the wrong route, % | print | hand | mean |\n|---|--:|--:|--:|")
    guesses = out_of_fold(pages, columns, RECIPE.learner, everything)
    stacked = CONTEXTS["stacked"]
    around = [stacked.columns(page.words, guess) for page, guess in zip(pages, guesses)]
    row("both stages", pages, out_of_fold(pages, around, stacked.learner, everything))
    row("first stage", pages, guesses)
    for name, prefix in (("synthetic pages", "synthetic"), ("degraded copies", "degraded")):
        kept = np.array([not page.key.startswith(prefix) for page in pages])
        row(f"… without {name}", pages, out_of_fold(pages, columns, RECIPE.learner, kept))
    parts = {"stroke texture": "^strokes", "repetition": "^repetition", "regularity": "^regularity", "kin": r"\.kin_"}
    for name, pattern in (parts | {"ink colour": "hue_on_page"}).items():
        kept = np.array([not re.search(pattern, feature) for feature in NAMES])
        row(f"… without {name}", pages, out_of_fold(pages, [c[:, kept] for c in columns], RECIPE.learner, everything))
    row("… with bonsai trees as the learner", pages, out_of_fold(pages, columns, "bonsai", everything))


def compare_libraries(pages: list[Examples]) -> None:
    lessons = fit.plan(pages, RECIPE, 0)
    columns = np.vstack([lesson.page.columns[lesson.rows] for lesson in lessons])
    classes = np.concatenate([lesson.classes for lesson in lessons])
    same = {"max_depth": 7, "max_leaf_nodes": 48, "max_bins": 63, "max_features": 0.2, "min_samples_leaf": 40}
    runs = {
        "LightGBM": lambda: LEARNERS["boosting"](columns, classes, np.ones(len(classes)), SETTINGS),
        "scikit-learn": lambda: HistGradientBoostingClassifier(max_iter=150, early_stopping=False, **same).fit(
            columns, classes
        ),
    }
    print(f"\n| 150 trees on {len(classes):,} words | CPU seconds |\n|---|--:|")
    for name, run in runs.items():
        start = time.process_time()
        run()
        print(f"| {name} | {time.process_time() - start:.0f} |")


if __name__ == "__main__":
    fit.WORDS_PER_PAGE = 40
    sources = material(find_sources([sys.argv[1]]), SYNTHETIC, DEGRADED, 0)
    examples = [page for page in gather(sources, RECIPE, Path(sys.argv[2])) if len(page.words)]
    with threadpool_limits(1):
        compare_parts(examples)
        compare_libraries(examples)
