"""What the commands that read labelled pages and models share."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

from ..model.model import Model
from ..model.store import load_model
from ..training.corpus import find_sources
from ..training.corrections import correction_sources
from ..training.pages import Source

FILE, FOLDER = click.Path(dir_okay=False, path_type=Path), click.Path(file_okay=False, path_type=Path)
COUNT, POSITIVE = click.IntRange(0), click.IntRange(1)

paths = click.argument("paths", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
file_group = click.option(
    "-I", "--file-grp", help="The file group to read of a workspace; by default the last labelled."
)
seed = click.option("--seed", type=COUNT, default=0, show_default=True, help="For all that is drawn by chance.")
cache = click.option("--cache", type=FOLDER, help="Keep each page's features here, for the next run.")
jobs = click.option(
    "-j", "--jobs", type=POSITIVE, default=os.cpu_count() or 1, help="Processes; by default one a core."
)


def named_model(name: str | None) -> Model:
    """The model in a file; the bundled one for no name, or for "default"."""
    return load_model(None if name == "default" else name)


def labelled_pages(paths: Sequence[Path], file_grp: str | None) -> list[Source]:
    """A .json file holds corrections from the report; anything else is searched for PAGE and ALTO."""
    corrections = [path for path in dict.fromkeys(paths) if path.suffix.lower() == ".json" and not path.is_dir()]
    corrected = [source for path in corrections for source in correction_sources(path)]
    return [*find_sources([path for path in paths if path not in corrections], file_grp), *corrected]


def refuse_with(option: str, *others: str) -> None:
    """Fail if the user gave one of the `others`, named as parameters, which `option` would silently ignore."""
    context = click.get_current_context()
    for parameter in context.command.params:
        given = context.get_parameter_source(parameter.name or "") is click.core.ParameterSource.COMMANDLINE
        if given and parameter.name in others:
            raise click.UsageError(f"{parameter.opts[-1]} cannot be used {option}")
