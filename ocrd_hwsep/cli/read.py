"""hwsep read"""

from pathlib import Path
from typing import Any

import click

from .scans import resumable, scan_options, tell

FORMATS = ("pdf", "text", "alto")
BY_DEFAULT = {"pdf", "text"}


@click.command()
@click.option("--lang", default="eng", show_default=True, help="Tesseract's languages for the print, such as deu+eng.")
@click.option(
    "--hand-model",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="A Kraken model for the handwriting. Without one, that is marked as not read.",
)
@click.option(
    "--format",
    "forms",
    type=click.Choice(FORMATS),
    multiple=True,
    help="Naming pdf or text leaves out the other; alto is added.  [default: pdf and text]",
)
@scan_options
def command(
    scans: tuple[str, ...],
    output: Path,
    lang: str,
    hand_model: Path | None,
    forms: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Read loose scans: to a searchable PDF and a text file for each volume.

    It takes what `hwsep classify` takes, and leaves the same folder, with the text in its workspace. Tesseract reads
    the print, and Kraken the handwriting.

    Run the command again to resume, to add scans, or to read the pages that you have corrected since.

    \b
    Example:
      hwsep read scans/ -o result --lang deu+eng
    """
    from ..batch.read.chain import Chain
    from ..batch.read.outputs import write_outputs
    from ..batch.records import CLASSIFIED
    from ..batch.result import Result
    from ..batch.run import classify_scans
    from ..runtime.locks import locked

    if options["level"] == "region":
        raise click.UsageError("recognisers need lines, so --level cannot be region")
    wanted = [form for form in FORMATS if form in forms or (form in BY_DEFAULT and BY_DEFAULT.isdisjoint(forms))]
    with resumable():
        report, passed_over = classify_scans(scans, output, chain=Chain.loaded(lang, hand_model), **options)
        if report.index:
            click.echo(f"Writing {', '.join(wanted)}", err=True)
            with locked(output):
                report.failures += write_outputs(Result(output, CLASSIFIED), wanted, options["jobs"])
    tell(report, passed_over, output, as_json, {form: output / form for form in wanted})
