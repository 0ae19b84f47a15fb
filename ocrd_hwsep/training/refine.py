"""The second step of `make model`: the nets learn from the finished model's faults.

The trees take named outputs and no hidden channels, so they stay. Only the judges of marks learn anew: they
choose among outlines, which change with the net.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..learn.classifier import Classifier
from ..model.model import Model
from ..model.store import load_model, save_model
from ..net import close_look
from ..net.layers import LAYERS
from ..net.outputs import OUTPUTS
from ..net.runtime import Net
from ..pipeline import before_review
from ..runtime.file_names import digest
from ..runtime.pool import results_of
from .close_look import by_given
from .close_look.questions import patches_of
from .close_look.samples import Sampler
from .corpus import find_sources
from .examples import gather
from .judges import Case, fit_mark_judges
from .net.faults import FaultCropper
from .net.stages import Nets, plates_in
from .pages import Source
from .training_set import training_set

MADE = {"synthetic": 250, "copies": 0, "annotated": 300, "coarse": 400}  # pages, beside the real ones
CLOSE_STEPS = 2 / 7  # times the page net's
OTHER_CROPS = 7  # added to the seed: those of the first step are not seen again
PATH = click.Path(path_type=Path)


def page_net(model: Model, nets: Nets, steps: int) -> Net:
    from .net.descent import descend

    assert model.net
    cropper = FaultCropper(plates_in(nets.folder), model.net)
    weights = descend(cropper, steps, nets.seed + OTHER_CROPS, checkpoint_for(model.net, nets, steps), model.net)
    return replace(model.net, weights=weights)


def close_nets(model: Model, nets: Nets, steps: int) -> tuple[Net, ...]:
    """Each had seen one half of the repositories, for the judges' sake. Now it sees all."""
    from .close_look.descent import train_close_look

    sources, cases = cases_of(model, nets, jobs=1)
    questions = [case.questions() for case in cases]
    patches = patches_of(sources, questions, nets.folder, jobs=1)
    sampler = Sampler([*zip((source.collection for source in sources), questions, patches)], plates_in(nets.folder))
    steps, refined = max(1, round(CLOSE_STEPS * steps)), []
    for seed, net in enumerate(model.close_look, nets.seed + OTHER_CROPS):
        weights = train_close_look(sampler, steps, seed, checkpoint_for(net, nets, steps), net)
        refined.append(replace(net, weights=weights))
    return tuple(refined)


def mark_judges(model: Model, nets: Nets) -> dict[str, Classifier]:
    sources, cases = cases_of(model, nets, nets.jobs)
    _, answers = by_given(model.close_look, sources, nets.folder, nets.jobs)([case.questions() for case in cases])
    for case, own in zip(cases, answers):
        case.take(own)
    return fit_mark_judges(cases, nets.seed, [False, True])


def cases_of(model: Model, nets: Nets, jobs: int) -> tuple[list[Source], list[Case]]:
    """The pages on which this model finds words, and how they come to its review."""
    sources = training_set(nets.real, seed=nets.seed, **MADE)
    pages = gather(sources, model.recipe, nets.folder, jobs, model.net)
    cases = [Case(page, *before_review(model, page.words, page.columns)) for page in pages if len(page.words)]
    return [source for source, page in zip(sources, pages) if len(page.words)], cases


def checkpoint_for(net: Net, nets: Nets, steps: int) -> Path:
    return nets.folder / f"refined-{digest(net.graph)}-{steps}.pt"


def refined_by(training: Callable[[Model, Nets, int], Any], model: Model, nets: Nets, steps: int) -> Any:
    return training(model, nets, steps)


@click.command()
@click.argument("corpus", type=PATH)
@click.argument("model_file", metavar="MODEL", type=PATH)
@click.option("-o", "--output", type=PATH, required=True)
@click.option("--steps", type=click.IntRange(1), required=True, help="Of the page net.")
@click.option("--map-steps", type=int, required=True, help="As for hwsep train, whose prepared pages are shared.")
@click.option("--seed", default=0)
@click.option("--cache", type=PATH, required=True)
def main(corpus: Path, model_file: Path, output: Path, steps: int, map_steps: int, seed: int, cache: Path) -> None:
    """Train the page net and the close look of a model further, on two cores, and renew its judges of marks."""
    model = load_model(model_file)
    shapes = [(net.layers, net.outputs) for net in (model.net, *model.close_look) if net]
    if shapes != [(LAYERS, OUTPUTS), *2 * [(close_look.LAYERS, close_look.ANSWERS)]]:
        raise click.ClickException(f"{model_file} has no page net and close look with the layers of this release")
    nets = Nets(find_sources([corpus]), map_steps, seed, cache, jobs=2)
    nets.prepare()
    job = partial(refined_by, model=model, nets=nets, steps=steps)
    model.net, model.close_look = results_of(job, [page_net, close_nets], nets.jobs, "Refining the nets", fewest=2)
    model.judges |= mark_judges(model, nets)
    save_model(model, output)


if __name__ == "__main__":
    main()
