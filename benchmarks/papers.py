"""The papers' recipes, context methods and votes on real scans.

    python benchmarks/papers.py [PART...] [--corpus FOLDER] [--cache FOLDER]

The parts are recipes, within, trees and bundled; only the last depends on the bundled model. The cache keeps the
papers' features and models, and does not notice a change of code: use a new folder then.
"""

import json
import tempfile
import time
from collections import Counter
from functools import cache
from pathlib import Path

import click
import numpy as np

from ocrd_hwsep.layout import NOWHERE, ROUTE_OF, decide
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.model.methods import CONTEXTS, LEARNERS, VOTES
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.model.store import load_model, save_model
from ocrd_hwsep.papers.shared import svm
from ocrd_hwsep.papers.shared.scaling import sample
from ocrd_hwsep.runtime.threads import one_thread
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.evaluate import cross_validate, judge
from ocrd_hwsep.training.examples import UNKNOWN, gather
from ocrd_hwsep.training.fit import fit, plan
from ocrd_hwsep.training.metrics import SILENT, by_collection, measure
from ocrd_hwsep.training.synthesis import synthetic_sources

ROOT = Path(__file__).parents[1]
PAPERS = ("bonsai", "double-rlsa", "pseudo-lines", "texture", "baseline-profile")
PAGES = 3  # of each collection; of the mixed ones in dev/, all
SYNTHETIC, UNSEEN_SYNTHETIC = 60, 20
FEWEST_WORDS = 20  # of a route, for a collection to have a figure
GROUPS = ("latin", "mixed", "non-latin", "medieval")
SCRIPTS = {"Arabic": ("Arab",), "Indic": ("Deva", "Knda", "Mlym", "Telu")}
# Pixel rates of hand / print, from table 1 of Grzejszczak et al. and of Awal et al.
PUBLISHED = {
    "none": ("96.1 / 98.5", "97.7 / 96.5"),
    "knn": ("93.4 / 98.3", ""),
    "knn-constrained": ("99.3 / 99.0", "95.5 / 97.5"),
    "confidence-gaussian": ("94.5 / 97.7", "97.8 / 96.6"),
    "confidence-poly2": ("93.5 / 97.7", ""),
    "confidence-poly4": ("93.5 / 97.7", ""),
    "neighbour-crf": ("", "98.5 / 97.1"),
    "line-crf": ("", "98.9 / 97.5"),
    "dominant": ("", "99.1 / 99.2"),
}


@cache
def facts(folder):
    return json.loads((folder / "source.json").read_text(encoding="utf-8"))


def groups_of(source):
    about = facts(source.annotation.parent)
    if about["script"].startswith("Lat"):
        return {about["kind"] if about["kind"] in GROUPS else "latin"}
    return {"non-latin", *(name for name, scripts in SCRIPTS.items() if about["script"] in scripts)}


class Bench:
    """The pages, and what each recipe makes of them."""

    def __init__(self, corpus, folder):
        self.folder = folder
        self.all = find_sources([corpus / "train", corpus / "dev"])
        self.train = self.first_pages(corpus / "train", whole=None)
        self.dev = self.first_pages(corpus / "dev", whole="mixed")

    @staticmethod
    def first_pages(folder, whole):
        seen, kept = Counter(), []
        for source in find_sources([folder]):
            seen[source.collection] += 1
            if seen[source.collection] <= PAGES or whole in groups_of(source):
                kept.append(source)
        return kept

    def dev_pages(self, recipe, group):
        return gather([source for source in self.dev if group in groups_of(source)], recipe, self.folder)

    def training_pages(self, recipe):
        return gather([*self.train, *synthetic_sources(SYNTHETIC, 0, self.train)], recipe, self.folder)

    def model(self, name):
        path = self.folder / f"model-{name}.npz"
        if not path.exists():
            save_model(fit(self.training_pages(RECIPES[name]), RECIPES[name], folds=2), path)
        return load_model(path)


def table(head, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (head, ["---"] * len(head), *rows))


def percent(*rates):
    return " / ".join(f"{100 * rate:.1f}" for rate in rates if rate is not None) or "-"


def hand_and_print(outcomes, rate="recall"):
    """The mean over collections, so that a large one cannot hide a small one."""
    routes = [figures["routes"] for figures in by_collection(outcomes).values()]
    rates = ([each[name][rate] for each in routes if each[name]["words"] >= FEWEST_WORDS] for name in ("hand", "print"))
    return percent(*(np.mean(each) for each in rates if each))


def dev_table(bench, models):
    rows = []
    for model in models:
        outcomes = [judge(model, bench.dev_pages(model.recipe, group)) for group in GROUPS]
        noise = None
        if "noise" in model.recipe.classes:
            unseen = gather(synthetic_sources(UNSEEN_SYNTHETIC, 987), model.recipe, bench.folder)
            noise = measure(judge(model, unseen))["routes"]["noise"]["recall"]
        regions = 1 - measure(sum(outcomes, []))["regions"]["error"]
        rows.append([f"`{model.recipe.name}`", *map(hand_and_print, outcomes), percent(regions), percent(noise)])
    return table(["recipe", *GROUPS, "regions", "noise"], rows)


def context_table(model, pages, published):
    rows = []
    for name in CONTEXTS:
        outcomes = judge(model, pages, name)
        rates = hand_and_print(outcomes), hand_and_print(outcomes, "pixel_rate")
        papers = PUBLISHED.get(name, ("", "")) if published else ()
        rows.append([f"`{name}`", *rates, percent(measure(outcomes)["word_error"]), *papers])
    papers = ("pixels, Grzejszczak", "pixels, Awal") if published else ()
    return table(["context", "words", "pixels", "word error", *papers], rows)


def error_in_plain_regions(outcomes, voted):
    """Of the words in regions of one route, the share that is wrong by its own label or by its region's."""
    wrong = []
    for outcome in outcomes:
        page, region = outcome.page, outcome.page.words.region
        said = outcome.regions[region] if voted else decide(outcome.probabilities)
        counted = (page.region_classes[region] != UNKNOWN) & (page.classes != UNKNOWN)
        wrong += ((ROUTE_OF[said] != ROUTE_OF[page.classes]) | (said == SILENT))[counted].tolist()
    return np.mean(wrong)


def vote_table(model, pages):
    outcomes = {name: judge(model, pages, vote=name) for name in VOTES}
    rows = [["none", percent(error_in_plain_regions(outcomes["majority"], voted=False)), "-", "-"]]
    for name, each in outcomes.items():
        regions = measure(each)["regions"]
        rates = error_in_plain_regions(each, voted=True), regions["error"], regions["silence"]
        rows.append([f"`{name}`", *map(percent, rates)])
    return table(["vote", "word error", f"error of {regions['count']} regions", "of which silence"], rows)


def recipes(bench):
    yield "dev", dev_table(bench, map(bench.model, PAPERS))
    model = bench.model("pseudo-lines")
    yield "contexts", context_table(model, bench.dev_pages(model.recipe, "mixed"), published=True)
    model = bench.model("bonsai")
    yield "votes", vote_table(model, bench.dev_pages(model.recipe, "mixed"))


def bundled(bench):
    model, kept = load_model(), bench.folder
    with tempfile.TemporaryDirectory() as fresh:
        bench.folder = Path(fresh)
        yield "bundled dev", dev_table(bench, [model])
        pages = bench.dev_pages(model.recipe, "mixed")
    bench.folder = kept
    yield "bundled contexts", context_table(model, pages, published=False)
    yield "bundled votes", vote_table(model, pages)


def stacked_words(pages, recipe):
    """Columns, classes and weights of the words that training would take from these pages."""
    lessons = plan(pages, recipe, seed=0)
    parts = ((lesson.page.columns[lesson.rows], lesson.classes, lesson.weights) for lesson in lessons)
    columns, classes, weights = map(np.concatenate, zip(*parts))
    return columns, classes, weights / weights.mean()


def by_word(pages, recipe, folds=10):
    """The rates of hand and print when words of one page stand on both sides, as in Hangarge et al."""
    columns, classes, weights = stacked_words(pages, recipe)
    fold, right = np.random.default_rng(0).permutation(len(classes)) % folds, np.zeros(len(classes), bool)
    for test in (fold == number for number in range(folds)):
        learned = LEARNERS[recipe.learner](columns[~test], classes[~test], weights[~test], Settings())
        right[test] = decide(learned.predict(columns[test])) == classes[test]
    return percent(*(right[classes == kind].mean() for kind in np.unique(classes)[::-1]))


def within(bench):
    rows = []
    for name, group, rate, paper in (
        ("bonsai", "mixed", "recall", "85.1 / 97.6"),
        ("double-rlsa", "mixed", "pixel_rate", "99.3 / 99.0"),
        ("pseudo-lines", "mixed", "pixel_rate", "99.1 / 99.2"),
        ("pseudo-lines", "mixed", "recall", "97.3 / 99.5"),
        ("baseline-profile", "Arabic", "recall", "97.1 in all"),
        ("texture", "Indic", "recall", "-"),
    ):
        if not rows or rows[-1][0] != f"`{name}`":
            pages = gather([source for source in bench.all if group in groups_of(source)], RECIPES[name], bench.folder)
            figures = measure(cross_validate(pages, RECIPES[name], 3, "page", Settings(rounds=300)))
        here = percent(*(figures["routes"][route][rate] for route in ("hand", "print")))
        unit = "words" if rate == "recall" else "pixels"
        rows.append([f"`{name}`", f"{group}, {len(pages)} pages", "3 by page", unit, here, paper])
    rows.append([*rows[-1][:2], "10 by word", "words", by_word(pages, RECIPES["texture"]), "99.0 / 99.5"])
    yield "within", table(["recipe", "collections", "folds", "rate of", "here", "the paper, on its own data"], rows)


def labelled_words(pages):
    columns, classes = np.vstack([page.columns for page in pages]), np.concatenate([page.classes for page in pages])
    known = (classes != UNKNOWN) & (ROUTE_OF[classes] != NOWHERE)
    return columns[known], ROUTE_OF[classes[known]]


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def trees(bench):
    recipe = RECIPES["bonsai"]
    pages = gather(bench.train, recipe, bench.folder)
    columns, classes, weights = stacked_words([page for n, page in enumerate(pages) if n % 4], recipe)
    tests = labelled_words(pages[::4]), labelled_words(gather(bench.dev, recipe, bench.folder))
    chosen, weights = sample(weights, svm.MOST_ROWS, seed=0)
    LEARNERS["svm"](columns[:50], classes[:50], weights[:50], Settings())  # so that no import is timed
    rows = []
    for name, learner, settings in (
        ("SVM", "svm", Settings()),
        ("1,000 bonsai trees", "bonsai", Settings(rounds=1000)),
        ("100 bonsai trees", "bonsai", Settings(rounds=100)),
    ):
        learned, training = timed(LEARNERS[learner], columns[chosen], classes[chosen], weights, settings)
        said, seconds = zip(*(timed(learned.predict, words) for words, _ in tests))
        errors = (percent(np.mean(ROUTE_OF[decide(each)] != truth)) for each, (_, truth) in zip(said, tests))
        rows.append([name, *errors, f"{training:.1f}", f"{1e6 * sum(seconds) / sum(map(len, said)):.0f}"])
    head = f"trained on {len(chosen):,} words", "error, other pages", "error, `dev/`", "training, s", "µs a word"
    yield "trees", table(head, rows)


PARTS = {part.__name__: part for part in (recipes, within, trees, bundled)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), default=ROOT / ".cache" / "corpus")
@click.option("--cache", "folder", type=click.Path(file_okay=False, path_type=Path), help="Keep what is slow here.")
def main(parts, corpus, folder):
    one_thread()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(corpus, folder or Path(scratch))
        for part in parts or PARTS:
            for name, text in PARTS[part](bench):
                print(f"{name}\n\n{text}\n", flush=True)
    print(f"{len(bench.train)} pages of train/, {len(bench.dev)} of dev/, {time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
