#!/usr/bin/env python3
"""Pack the pages of a file group, with their images, into a zip file that eScriptorium imports.

`hwsep export --format escriptorium` writes the same.
"""

from pathlib import Path

import click

from ocrd_hwsep.batch.export import write_archive
from ocrd_hwsep.batch.result import Result
from ocrd_hwsep.cli.outcome import stop_on_failures
from ocrd_hwsep.errors import InputError


@click.command(epilog="Example: workflows/escriptorium.py -m book/mets.xml OCR book.zip", help=__doc__)
@click.option("-m", "--mets", default="mets.xml", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("group")
@click.argument("target", type=click.Path(dir_okay=False, path_type=Path))
def main(mets: Path, group: str, target: Path) -> None:
    try:
        stop_on_failures(write_archive(target, Result(mets, group).with_text()))
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
