"""What each part of the word classifier is worth, by cross-validation across the training collections.

    python benchmarks/choices.py CORPUS/train .cache

Prints the two tables of docs/development/ablations.md. To be quick it makes few pages, and
learns from 30 words a page, in 150 rounds. Purely synthetic pages have no collection, and are dealt out to the folds.
"""

import re
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from threadpoolctl import threadpool_limits

from ocrd_hwsep.context.method import Context
from ocrd_hwsep.features import drift
from ocrd_hwsep.layout import HAND, NOWHERE, PRINT, ROUTE_OF, route_probabilities
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.model.methods import CONTEXTS, LEARNERS, feature_names
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.training import fit
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.examples import UNKNOWN, Examples, gather
from ocrd_hwsep.training.training_set import training_set

RECIPE = replace(RECIPES["unmapped"], classes=("printed", "handwritten"))
SETTINGS = Settings(rounds=150)
SYNTHETIC, DEGRADED, CLIPPINGS, FOLDS = 1400, 265, 1100, 3
NAMES = feature_names(RECIPE.features)
PARTS = {
    "stroke texture": "^lean-strokes",
    "twins": "^twins",
    "their drift": f"^twins.*_({'|'.join(drift.NAMES)})$",
    "regularity": "^kin-regularity",
    "kin": r"\.kin_",
    "ink colour": "hue_on_page",
}


def is_real(page: Examples) -> bool:
    return not page.key.startswith(("synthetic", "degraded", "clipped"))


def folds_of(pages: list[Examples]) -> np.ndarray:
    real = [page for page in pages if is_real(page)]
    fold_of = dict(zip((page.collection for page in real), fit.assign_folds(real, FOLDS)))
    return np.array([fold_of.get(page.collection, number % FOLDS) for number, page in enumerate(pages)])


def relabelled(pages: list[Examples], guesses: list[np.ndarray], context: Context) -> list[np.ndarray]:
    folds, guess_of, results = folds_of(pages), dict(zip(pages, guesses)), list(guesses)
    for fold in range(FOLDS):
        lessons = fit.plan([pages[n] for n in np.flatnonzero(folds != fold)], RECIPE, 0)
        learned = fit.fit_context(context, lessons, [guess_of[lesson.page] for lesson in lessons], 0)
        for n in np.flatnonzero(folds == fold):
            results[n] = context.relabel(pages[n].words, guesses[n], learned)
    return results


def out_of_fold(
    pages: list[Examples], columns: list[np.ndarray], learner: str, learned_from: np.ndarray
) -> list[np.ndarray]:
    folds, columns_of = folds_of(pages), dict(zip(pages, columns))
    guesses = [np.empty(0)] * len(pages)
    for fold in range(FOLDS):
        lessons = fit.plan([pages[n] for n in np.flatnonzero((folds != fold) & learned_from)], RECIPE, 0)
        classifier = fit.learn(learner, lessons, [columns_of[lesson.page] for lesson in lessons], SETTINGS)
        for n in np.flatnonzero(folds == fold):
            guesses[n] = classifier.predict(columns[n])
    return guesses


def errors(pages: list[Examples], guesses: list[np.ndarray], chosen: Callable[[Examples], bool]) -> str:
    """For print and for hand, the mean over the collections of the chosen pages."""
    wrong = defaultdict(list)
    for page, guess in zip(pages, guesses):
        said = route_probabilities(guess)[:, :NOWHERE].argmax(axis=1)
        for route in (PRINT, HAND) if chosen(page) else ():
            known = (page.classes != UNKNOWN) & (ROUTE_OF[page.classes] == route)
            wrong[page.collection, route] += list(said[known] != route)
    rates = [(route, np.mean(words)) for (_, route), words in wrong.items() if len(words) >= 20]
    return " / ".join(f"{100 * np.mean([rate for of, rate in rates if of == route]):.1f}" for route in (PRINT, HAND))


def row(name: str, pages: list[Examples], guesses: list[np.ndarray]) -> None:
    kinds = is_real, lambda page: page.key.startswith("clipped"), lambda page: page.collection.startswith("synthetic")
    print(f"| {name} | {' | '.join(errors(pages, guesses, kind) for kind in kinds)} |", flush=True)


def compare_parts(pages: list[Examples]) -> None:
    everything, columns = np.ones(len(pages), bool), [page.columns for page in pages]
    print("| words on the wrong route, %, print / hand | real pages | clippings | drawn pages |\n|---|--:|--:|--:|")
    guesses = out_of_fold(pages, columns, RECIPE.learner, everything)
    row("both stages", pages, relabelled(pages, guesses, CONTEXTS[RECIPE.context]))
    row("… with `stacked` as the second", pages, relabelled(pages, guesses, CONTEXTS["stacked"]))
    row("first stage", pages, guesses)
    for name, prefix in (("synthetic pages", "synthetic"), ("degraded copies", "degraded"), ("clippings", "clipped")):
        kept = np.array([not page.key.startswith(prefix) for page in pages])
        row(f"… without {name}", pages, out_of_fold(pages, columns, RECIPE.learner, kept))
    for name, pattern in PARTS.items():
        kept = np.array([not re.search(pattern, feature) for feature in NAMES])
        row(f"… without {name}", pages, out_of_fold(pages, [c[:, kept] for c in columns], RECIPE.learner, everything))
    row("… with bonsai trees as the learner", pages, out_of_fold(pages, columns, "bonsai", everything))


def compare_libraries(pages: list[Examples]) -> None:
    lessons = fit.plan(pages, RECIPE, 0)
    columns = np.vstack([lesson.page.columns[lesson.rows] for lesson in lessons])
    classes = np.concatenate([lesson.classes for lesson in lessons])
    same = {"max_depth": 7, "max_leaf_nodes": 48, "max_bins": 63, "max_features": 0.12, "min_samples_leaf": 40}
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
    fit.WORDS_PER_PAGE = 30
    sources = training_set(find_sources([sys.argv[1]]), SYNTHETIC, DEGRADED, 0, CLIPPINGS)
    examples = [page for page in gather(sources, RECIPE, Path(sys.argv[2])) if len(page.words)]
    with threadpool_limits(1):
        compare_parts(examples)
        compare_libraries(examples)
