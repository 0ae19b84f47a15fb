"""The whole method cross-validated: each half of the repositories is classified, bare, by a model of the other half.

    python benchmarks/halves.py CORPUS/train CACHE

Run it after `make model`, whose cache holds a page net and a close look for each half. The trees and judges are fitted
here, on what the other half's nets say. Such a model has half the pages, and its nets are not refined.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocrd_hwsep.cli.tables import echo_table, percent
from ocrd_hwsep.learn.classifier import Settings
from ocrd_hwsep.model.model import Model
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.net.close_look import ANSWERS, LAYERS
from ocrd_hwsep.net.runtime import Net
from ocrd_hwsep.training.close_look import by_given
from ocrd_hwsep.training.corpus import facts_of, find_sources
from ocrd_hwsep.training.evaluate import assess
from ocrd_hwsep.training.examples import gather
from ocrd_hwsep.training.fit import fit
from ocrd_hwsep.training.groups import OF_FINDS, OF_TEXT, group_of
from ocrd_hwsep.training.metrics import Outcome, groups
from ocrd_hwsep.training.net.stages import Nets
from ocrd_hwsep.training.pages import BareSource
from ocrd_hwsep.training.training_set import training_set

# As in the Makefile.
MADE = {"synthetic": 700, "copies": 150, "clippings": 400, "annotated": 400, "coarse": 500}
MAP_STEPS, ROUNDS, SEED = 12000, 600, 0
JOBS = 2


def close_look_of(nets: Nets, side: int) -> tuple[Net]:
    newest = max(nets.folder.glob(f"close{side}-*.npz"), key=lambda file: file.stat().st_mtime)
    return (Net(LAYERS, ANSWERS, dict(np.load(newest))),)


def model_of(nets: Nets, side: int, cache: Path) -> Model:
    sources = [page for page in training_set(nets.real, seed=SEED, **MADE) if nets.side_of(page) == side]
    examples = gather(sources, RECIPES["default"], cache, JOBS, nets.unseen)
    looking = by_given(close_look_of(nets, 1 - side), sources, cache, JOBS)
    model = fit(examples, RECIPES["default"], Settings(ROUNDS, seed=SEED), looking=looking)
    return replace(model, net=nets.trained(f"half{side}")[0], close_look=close_look_of(nets, side))


def left_out(nets: Nets, cache: Path) -> list[Outcome]:
    outcomes = []
    for side in range(2):
        others = [BareSource(page) for page in nets.real if nets.side_of(page) != side]
        outcomes += assess(model_of(nets, side, cache), others, JOBS)
    return outcomes


def main(corpus: Path, cache: Path) -> None:
    nets = Nets(find_sources([corpus]), MAP_STEPS, SEED, cache, JOBS)
    if nets.missing("whole"):
        sys.exit(f"{cache} holds no nets of these pages and this code: run make model first")
    figures = groups(left_out(nets, cache), {name: group_of(facts) for name, facts in facts_of(nets.real).items()})
    rows = ([name, *(percent(own.get(name)) for own in figures.values())] for name in (*OF_TEXT, *OF_FINDS))
    echo_table(["measure", *figures], rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
