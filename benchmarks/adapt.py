"""Adapting a model to the collections of which it gets over 2 % wrong. Prints the table of docs/training.md.

python benchmarks/adapt.py [--corpus FOLDER] [--model FILE] [--cache FOLDER] [--write]
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import click
import numpy as np

from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.runtime.files import atomic_path
from ocrd_hwsep.runtime.threads import one_thread
from ocrd_hwsep.training.adapt import false_notes
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.evaluate import judge
from ocrd_hwsep.training.examples import gather
from ocrd_hwsep.training.metrics import by_collection, measure
from ocrd_hwsep.training.pages import BareSource

ROOT = Path(__file__).parents[1]
LEAST_ERROR, TAUGHT, TURNS = 0.02, 3, 2
FEWEST_WORDS = 20  # of a route, for a collection to count in its group
HEAD = """| collection | pages | words | error before | after | loss of a group | of a collection | quiet | seconds |
|---|--:|--:|--:|--:|---|--:|--:|--:|
"""


def group_of(folder):
    about = json.loads((folder / "source.json").read_text(encoding="utf-8"))
    if not about["script"].startswith("Lat"):
        return "non-latin"
    return about["kind"] if about["kind"] in ("mixed", "medieval") else "latin"


def largest_loss(before, after, groups):
    """In points of words right, over groups and routes. A group's figure is the mean of its collections."""
    losses = defaultdict(list)
    for name, figures in after.items():
        for route in "hand", "print":
            old, new = before[name]["routes"][route], figures["routes"][route]
            if old["words"] >= FEWEST_WORDS:
                losses[f"{groups[name]} {route}"].append(100 * (old["recall"] - new["recall"]))
    return max((np.mean(values), key) for key, values in losses.items())


def largest_rise(before, after):
    """In points of word error, over collections."""
    return max(
        100 * ((figures["word_error"] or 0) - (before[name]["word_error"] or 0)) for name, figures in after.items()
    )


def quiet(model, plain):
    return sum(not false_notes([outcome]) for outcome in judge(model, plain))


def cells(errors):
    return " | ".join(f"{100 * error:.1f} %" for error in errors)


def adapted(model, sources):
    """The model that the installed command makes, and the CPU time that it takes."""
    with tempfile.TemporaryDirectory() as folder:
        output, start = Path(folder, "adapted.npz"), os.times()
        command = [Path(sys.executable).with_name("hwsep"), "train", "--from", model, "-o", output]
        subprocess.run([*command, *(source.annotation for source in sources)], check=True, stdout=sys.stderr)
        return load_model(output), sum(os.times()[2:4]) - sum(start[2:4])


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), default=ROOT / ".cache" / "corpus")
@click.option("--model", help="By default the bundled one.")
@click.option("--cache", type=click.Path(path_type=Path), help="Keeps features.")
@click.option("--write", is_flag=True, help="Put the table into docs/training.md.")
def main(corpus, model, cache, write):
    one_thread()
    base, sources = load_model(model), find_sources([corpus / "dev"])
    plain = [BareSource(source) for source in sources if source.collection.startswith("plain-")]
    plain = gather(plain, base.recipe, cache, net=base.net)
    click.echo(f"Before, {quiet(base, plain)} of {len(plain)} plain pages are quiet.\n")
    sources = [source for source in sources if not source.collection.startswith(("plain-", "marks-"))]
    pages, groups = (
        gather(sources, base.recipe, cache, net=base.net),
        {s.collection: group_of(s.folder) for s in sources},
    )
    before, table = by_collection(judge(base, pages)), HEAD
    errors = []
    for name in (name for name, x in before.items() if x["pages"] > TAUGHT and (x["word_error"] or 0) > LEAST_ERROR):
        own = [n for n, source in enumerate(sources) if source.collection == name]
        others, old, now, losses, times = [page for page in pages if page.collection != name], [], [], [], []
        rises, quiets = [], []
        for first in range(TURNS):
            taught = [own[(first + step * len(own) // TAUGHT) % len(own)] for step in range(TAUGHT)]
            new, seconds = adapted(model or "default", [sources[n] for n in taught])
            rest = [pages[n] for n in own if n not in taught]
            old, now = old + judge(base, rest), now + judge(new, rest)
            after = by_collection(judge(new, others))
            losses.append(largest_loss(before, after, groups))
            rises.append(largest_rise(before, after))
            quiets.append(quiet(new, plain))
            times.append(seconds)
        errors.append([measure(outcomes)["word_error"] for outcomes in (old, now)])
        loss, group = max(losses)
        table += f"| {name} | {len(own)} | {measure(old)['words']} | {cells(errors[-1])} "
        table += f"| {loss:.2f} ({group}) | {max(rises):.2f} | {min(quiets)} | {max(times):.0f} |\n"
    table += f"| **mean** | | | {cells(np.mean(errors, axis=0))} | | | | |\n"
    click.echo(table, nl=False)
    if write:
        doc = ROOT / "docs" / "training.md"
        text = re.sub(re.escape(HEAD) + r"(\|.*\n)*", lambda _: table, doc.read_text(encoding="utf-8"))
        with atomic_path(doc) as draft:
            draft.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
