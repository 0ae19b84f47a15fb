"""hwsep train"""

import os
from dataclasses import replace
from pathlib import Path

import click

from ..learn import LEARNERS
from ..learn.classifier import Settings
from ..learn.store import load_model, save_model
from ..training.corpus import find_sources
from ..training.examples import gather
from ..training.fit import fit, resume
from ..training.material import material, provenance
from ..training.recipes import RECIPES

FILE, FOLDER = click.Path(dir_okay=False, path_type=Path), click.Path(file_okay=False, path_type=Path)
COUNT, POSITIVE = click.IntRange(0), click.IntRange(1)


@click.command("train")
@click.argument("paths", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=FILE, help="The model file to write.")
@click.option("--recipe", type=click.Choice(list(RECIPES)), default="default", show_default=True)
@click.option("--learner", type=click.Choice(list(LEARNERS)), help="Another learner than the recipe's.")
@click.option("--rounds", type=POSITIVE, help="Rounds of boosting.")
@click.option("--depth", type=click.IntRange(1, 12), help="Depth of the trees.")
@click.option("--resume", "resumed", type=FILE, help="Add rounds to this model's trees, with its recipe.")
@click.option("--synthetic", type=COUNT, default=0, help="Also draw so many pages. Needs fonts.")
@click.option("--degraded", type=COUNT, default=0, help="Also make so many degraded copies of the pages.")
@click.option("--folds", type=click.IntRange(2), default=3, show_default=True, help="For learning context and votes.")
@click.option("--seed", type=COUNT, default=0, show_default=True)
@click.option("--cache", type=FOLDER, help="Keep each page's features here, for the next run.")
@click.option("-j", "--jobs", type=POSITIVE, default=os.cpu_count() or 1, help="Processes; by default one a core.")
def command(
    paths: tuple[Path, ...],
    output: Path,
    recipe: str,
    learner: str | None,
    rounds: int | None,
    depth: int | None,
    resumed: Path | None,
    synthetic: int,
    degraded: int,
    folds: int,
    seed: int,
    cache: Path | None,
    jobs: int,
) -> None:
    """Train a model on labelled pages: folders of images with PAGE-XML or ALTO, or METS workspaces.

    \b
    Example:
      hwsep train letters/ books/ -o mine.npz --synthetic 500
    """
    base = load_model(resumed) if resumed else None
    stages = base.recipe if base else replace(RECIPES[recipe], learner=learner or RECIPES[recipe].learner)
    settings = Settings(rounds, depth, seed)
    real = find_sources(paths)
    examples = gather(material(real, synthetic, degraded, seed), stages, cache, jobs)
    model = resume(base, examples, settings) if base else fit(examples, stages, settings, folds)
    model.sources += [source for source in provenance(real, examples) if source not in model.sources]
    save_model(model, output)
    click.echo(f"Wrote {output}: recipe {stages.name}, {len(examples)} pages.")
