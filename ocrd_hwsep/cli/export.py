"""hwsep export"""

from pathlib import Path

import click

from ..report.summary import counted
from ..runtime.file_names import printable
from .outcome import jobs_option, stop_on_failures

FORMATS = ("pdf", "alto", "text", "crops", "lines", "annotations", "escriptorium")


@click.command()
@click.argument("workspace", default=".", type=click.Path(path_type=Path))
@click.option("-I", "--file-grp", metavar="GROUP", help="The file group to export.  [default: the last classified one]")
@click.option("--format", "form", type=click.Choice(FORMATS), required=True, help="What to write.")
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the files.",
)
@click.option(
    "--target",
    metavar="URL",
    help="For annotations: each page's canvas or image, with {number}, {id}, {name} or {stem} filled in.",
)
@click.option("--base-url", metavar="URL", help="For annotations: the address at which DIR will be served.")
@click.option("--by-volume", is_flag=True, help="For crops and lines: sort them into a folder a volume.")
@jobs_option
def command(
    workspace: Path,
    file_grp: str | None,
    form: str,
    output: Path,
    target: str | None,
    base_url: str | None,
    jobs: int | None,
    by_volume: bool = False,
) -> None:
    """Write a classified workspace in another format.

    WORKSPACE is a folder with a mets.xml, or a METS file. Its corrections are applied.

    \b
    pdf           a searchable PDF for each volume
    alto          ALTO 4, with the classes as tags
    text          plain text in reading order, with the handwriting marked
    crops         a picture of each note, stamp and signature, and finds.csv
    annotations   W3C Web Annotations of those, for IIIF viewers
    lines         a picture of each handwritten line, and a table for its text
    escriptorium  a zip file of pages and images that eScriptorium imports

    \b
    Example:
      hwsep export result --format crops -o finds
    """
    from ..batch.export import Export, export_pages

    if form != "annotations" and (target or base_url):
        raise click.UsageError("--target and --base-url go only with --format annotations")
    if form not in ("crops", "lines") and by_volume:
        raise click.UsageError("--by-volume goes only with --format crops or lines")
    files, place, failures = export_pages(workspace, file_grp, form, Export(output, target, base_url, by_volume), jobs)
    click.echo(printable(f"{files[0].file_grp}, {counted(len(files) - len(failures), 'page')} as {form}: {place}"))
    stop_on_failures(failures)
