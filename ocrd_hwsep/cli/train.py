"""hwsep train"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from ..learn.classifier import Settings
from ..model.methods import LEARNERS
from ..model.model import Model
from ..model.recipes import RECIPES
from ..model.store import load_model, save_model
from ..training.adapt import adapt, best_move, false_notes, is_teachable, rehearsal_error
from ..training.close_look import by_given, by_learning
from ..training.evaluate import judge
from ..training.examples import Examples, gather
from ..training.fit import fit, resume
from ..training.metrics import measure
from ..training.net.stages import Nets
from ..training.training_set import provenance, training_set
from . import options
from .options import COUNT, FILE, POSITIVE
from .tables import echo_table, percent


@click.command("train")
@options.paths
@click.option("-o", "--output", required=True, type=FILE, help="The model file to write.")
@click.option("--from", "adapted", metavar="MODEL", help="Adapt this model to the pages; 'default' is the bundled one.")
@click.option("--resume", "resumed", metavar="MODEL", help="Add rounds to this model's trees, on its whole corpus.")
@click.option("--recipe", type=click.Choice(list(RECIPES)), default="default", show_default=True)
@click.option("--learner", type=click.Choice(list(LEARNERS)), help="Another learner than the recipe's.")
@click.option("--rounds", type=POSITIVE, help="Rounds of boosting.")
@click.option("--depth", type=click.IntRange(1, 12), help="Depth of the trees.")
@click.option("--synthetic", type=COUNT, default=0, help="Also draw so many pages. Needs fonts.")
@click.option("--degraded", type=COUNT, default=0, help="Also make so many degraded copies of the pages.")
@click.option("--clippings", type=COUNT, default=0, help="Also cut so many short, mirrored texts from the pages.")
@click.option("--annotated", type=COUNT, default=0, help="Also set real notes and stamps onto so many plain pages.")
@click.option("--coarse", type=COUNT, default=0, help="Also reduce so many plain and mixed pages to about 75 dpi.")
@click.option(
    "--map-steps",
    type=POSITIVE,
    help="Also train the nets, for so many steps; else they are the bundled ones. Needs torch, fonts and --cache.",
)
@click.option("--folds", type=click.IntRange(2), default=3, show_default=True, help="For learning context and votes.")
@options.file_group
@options.seed
@options.cache
@options.jobs
def command(
    paths: tuple[Path, ...],
    output: Path,
    adapted: str | None,
    resumed: str | None,
    recipe: str,
    learner: str | None,
    rounds: int | None,
    depth: int | None,
    synthetic: int,
    degraded: int,
    folds: int,
    file_grp: str | None,
    seed: int,
    cache: Path | None,
    jobs: int,
    clippings: int = 0,
    annotated: int = 0,
    map_steps: int | None = None,
    coarse: int = 0,
) -> None:
    """Train a model on labelled pages, or adapt one to a few of them.

    Each DIR is a folder of images with PAGE-XML or ALTO, a METS workspace, one PAGE or ALTO file, or a corrections
    file that the report saved.

    \b
    Examples:
      hwsep train letters/ books/ -o mine.npz --synthetic 500
      hwsep train hwsep-corrections.json --from default -o adapted.npz
    """
    if adapted:
        options.refuse_with(
            "with --from",
            "resumed",
            "recipe",
            "learner",
            "folds",
            "synthetic",
            "degraded",
            "clippings",
            "annotated",
            "coarse",
            "map_steps",
        )
    if resumed:
        options.refuse_with("with --resume", "recipe", "learner", "folds", "map_steps")
    base = options.named_model(adapted or resumed) if adapted or resumed else None
    stages = base.recipe if base else replace(RECIPES[recipe], learner=learner or RECIPES[recipe].learner)
    if map_steps and not (cache and stages.mapped):
        raise click.UsageError("--map-steps needs a recipe with a net, and --cache for its checkpoints")
    settings = Settings(rounds, depth, seed)
    output.parent.mkdir(parents=True, exist_ok=True)  # better to fail now than after the work
    real = options.labelled_pages(paths, file_grp)
    sources = real if adapted else training_set(real, synthetic, degraded, seed, clippings, annotated, coarse)
    if map_steps and cache:
        nets = Nets(real, map_steps, seed, cache, jobs)
        with nets.finishing():
            examples = gather(sources, stages, cache, jobs, nets.unseen)
            model = fit(examples, stages, settings, folds, looking=by_learning(nets, sources, cache))
        model.net = nets.whole()
    elif base:
        examples = gather(sources, stages, cache, jobs, base.net)
        model = adapt_and_show(base, examples, settings) if adapted else resume(base, examples, settings)
    else:
        examples = gather(sources, stages, cache, jobs)
        model = fit(examples, stages, settings, folds, looking=by_given(load_model().close_look, sources, cache, jobs))
    model.sources = model.sources + [source for source in provenance(real, examples) if source not in model.sources]
    save_model(model, output)
    click.echo(f"Wrote {output}: recipe {stages.name}, {len(examples)} page{'s' * (len(examples) != 1)}.")


def adapt_and_show(base: Model, examples: Sequence[Examples], settings: Settings) -> Model:
    pages = [page for page in examples if is_teachable(base, page)]
    move, outcomes = best_move(base, pages, settings) if len(pages) > 1 else (None, [])
    model = adapt(base, examples, settings, move)
    if not pages:
        click.echo("The pages have no labelled words, so only stamps and signatures were learned.")
        return model
    if move and not any(move):
        click.echo(f"On {len(pages)} pages, each left out in turn, learning did harm: words stay as they were.\n")
    elif move:
        click.echo(f"On {len(pages)} pages, each left out in turn; the saved model has learned from them all.\n")
    else:
        click.echo("No page can be left out of one. These figures are on the page that was taught, and flatter.\n")
        outcomes = judge(model, pages)
    earlier = judge(base, pages)
    before, after = measure(earlier), measure(outcomes)
    rows = [("word error", before["words"], before["word_error"], after["word_error"])]
    for route, row in before["routes"].items():
        rows += [(f"{route} words right", row["words"], row["recall"], after["routes"][route]["recall"])]
    rows += [("region error", before["regions"]["count"], before["regions"]["error"], after["regions"]["error"])]
    cells = [[name, count, *map(percent, rates)] for name, count, *rates in rows if count]
    cells += [["error on earlier training words", "", *(percent(rehearsal_error(m, base)) for m in (base, model))]]
    echo_table(["in per cent", "of", "before", "after"], cells)
    click.echo(f"Lines with false handwriting: {false_notes(earlier)} before, {false_notes(outcomes)} after.")
    return model
