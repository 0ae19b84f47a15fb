"""hwsep evaluate"""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..layout import CLASSES, MARKS
from ..learn.classifier import Settings
from ..model.methods import CONTEXTS, VOTES, segmenters
from ..model.recipes import RECIPES
from ..runtime.files import atomic_path
from ..training.corpus import facts_of
from ..training.evaluate import assess, fold_models
from ..training.examples import gather
from ..training.fault_sheet import sheet_of
from ..training.groups import OF_FINDS, OF_TEXT, group_of
from ..training.metrics import by_collection, groups, measure
from ..training.pages import BareSource
from . import options
from .tables import echo_table, percent

FINDS = ("quiet", "real", "found")
MEANING = {
    "quiet": "plain pages without a handwritten line",
    "real": "reported handwritten lines that are handwriting",
    "found": "handwritten lines of mixed pages that are reported",
    "flagged": "mixed pages whose verdict is handwriting",
    "cleared": "plain pages whose verdict is none",
    "unmarked": "plain pages without a false mark",
    **{f"{kind}_found": f"{kind}s that are reported" for kind in MARKS},
    **{f"{kind}_real": f"reported {kind}s that are one" for kind in MARKS},
}


@click.command("evaluate")
@options.paths
@click.option("--model", "model_name", metavar="MODEL", help="A model file; by default the bundled one.")
@click.option("--folds", type=click.IntRange(2), help="Cross-validate: train a model for each fold, on the others.")
@click.option(
    "--group-by",
    type=click.Choice(["collection", "page"]),
    default="collection",
    show_default=True,
    help="What a fold keeps whole. By page flatters, but is how the papers measured.",
)
@click.option(
    "--recipe", "recipe_name", type=click.Choice(list(RECIPES)), help="What --folds trains; else the model's."
)
@click.option("--rounds", type=options.POSITIVE, help="Rounds of boosting, for --folds.")
@click.option("--bare", is_flag=True, help="Find the regions too, as on raw scans.")
@click.option("--segmenter", type=click.Choice(segmenters()), help="Another segmenter than the model's.")
@click.option("--context", type=click.Choice(list(CONTEXTS)), help="Another context method than the model's.")
@click.option("--vote", type=click.Choice(list(VOTES)), help="Another region vote than the model's.")
@click.option(
    "--json",
    "json_file",
    type=click.Path(dir_okay=False, allow_dash=True),
    help="Also write all figures to this file; '-' prints them in place of the tables.",
)
@click.option("--sheet", type=options.FILE, help="Draw the worst false finds and misses into this PNG file.")
@options.file_group
@options.seed
@options.cache
@options.jobs
def command(
    paths: tuple[Path, ...],
    model_name: str | None,
    folds: int | None,
    group_by: str,
    recipe_name: str | None,
    rounds: int | None,
    json_file: str | None,
    file_grp: str | None,
    seed: int,
    cache: Path | None,
    jobs: int,
    bare: bool = False,
    sheet: Path | None = None,
    **stages: Any,
) -> None:
    """Measure a model on labelled pages: folders of images with PAGE-XML or ALTO, or METS workspaces.

    The regions are taken as given, unless --bare; lines and words are found anew. Each folder of pages is a
    collection. Where its source.json says so, plain pages, false lines and marks are counted too.

    \b
    Examples:
      hwsep evaluate letters/ books/ --model mine.npz --json figures.json
      hwsep evaluate .cache/corpus/dev --bare --sheet faults.png
      hwsep evaluate collections/ --folds 3 --recipe bonsai
    """
    if sheet and sheet.suffix.lower() != ".png":
        raise click.BadParameter("the sheet is a PNG picture, so its name must end in .png", param_hint="--sheet")
    if not folds:
        options.refuse_with("without --folds", "group_by", "recipe_name", "rounds")
    if recipe_name:
        options.refuse_with("with --recipe", "model_name")
    model = None if recipe_name else options.named_model(model_name)
    recipe = model.recipe if model else RECIPES[recipe_name or "default"]
    recipe = replace(recipe, **{stage: name for stage, name in stages.items() if name})
    sources = [BareSource(page) if bare else page for page in options.labelled_pages(paths, file_grp)]
    if model and not folds:
        outcomes = assess(replace(model, recipe=recipe), sources, jobs, bool(sheet))
    else:
        pages, outcomes = gather(sources, recipe, cache, jobs, model.net if model else None), []
        for trained, held_out in fold_models(pages, recipe, folds or 0, group_by, Settings(rounds, seed=seed)):
            trained.net = model.net if model else trained.net
            outcomes += assess(trained, [sources[number] for number in held_out], jobs, bool(sheet))
    group = {name: group_of(facts) for name, facts in facts_of(sources).items()}
    figures = {"recipe": asdict(recipe), "folds": folds, **measure(outcomes)}
    figures |= {"collections": dict(sorted(by_collection(outcomes).items())), "groups": groups(outcomes, group)}
    if sheet:
        with atomic_path(sheet) as draft:
            sheet_of(tile for outcome in outcomes for tile in outcome.tiles).save(draft, "PNG")
    if not figures["words"] and not any(row["of"] for row in figures["finds"].values()):
        raise InputError(f"{', '.join(map(str, paths))}: no word was found on labelled ink")
    if json_file == "-":
        click.echo(json.dumps(figures, indent=1))
        return
    show(figures)
    if json_file:
        with atomic_path(json_file) as draft:
            draft.write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")


def show(figures: dict[str, Any]) -> None:
    click.echo(f"Pages: {figures['pages']}. Labelled words: {figures['words']}. Rates are in per cent.\n")
    for title, key in ("route", "routes"), ("class", "classes"):
        echo_table(
            [title, "words", "precision", "recall (pseudo-word rate)", "F", "pixel rate"],
            (
                [name, row["words"], *(percent(row[rate]) for rate in ("precision", "recall", "f", "pixel_rate"))]
                for name, row in figures[key].items()
            ),
        )
    echo_table(["true \\ said", *CLASSES], ([name, *row.values()] for name, row in figures["confusion"].items()))
    count, *rates = figures["regions"].values()
    echo_table(
        ["regions", "error", "silence", "precision", "printed or typewritten right"], [[count, *map(percent, rates)]]
    )
    if finds := [
        [name, row["of"], percent(row["rate"]), MEANING[name]] for name, row in figures["finds"].items() if row["of"]
    ]:
        echo_table(["measure", "of", "right", ""], finds, left=(0, 3))
    echo_table(
        ["min_confidence", "words rejected", "error of the rest"],
        ([row["min_confidence"], percent(row["rejected"]), percent(row["error"])] for row in figures["rejection"]),
    )
    if len(figures["collections"]) > 1:
        echo_table(
            ["collection", "pages", "words", "print right", "hand right", "region error", *FINDS],
            (
                [name, part["pages"], part["words"]]
                + [percent(part["routes"][route]["recall"]) for route in ("print", "hand")]
                + [percent(part["regions"]["error"]), *(percent(part["finds"][name]["rate"]) for name in FINDS)]
                for name, part in figures["collections"].items()
            ),
        )
    for names in OF_TEXT, OF_FINDS:
        if rows := {group: row for group, row in figures["groups"].items() if row.keys() & names}:
            shown = [name for name in names if any(name in row for row in rows.values())]
            echo_table(["group", *shown], ([group, *map(percent, map(row.get, shown))] for group, row in rows.items()))
    calibration = "-" if figures["calibration_error"] is None else f"{figures['calibration_error']:.4f}"
    click.echo(f"Words on the wrong route: {percent(figures['word_error'])} %. Calibration error: {calibration}.")
