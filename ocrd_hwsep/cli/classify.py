"""hwsep classify"""

import json
from pathlib import Path

import click

from ..report.summary import COLUMNS, describe
from .outcome import jobs_option, stop_on_failures


@click.command()
@click.argument("scans", metavar="SCAN...", nargs=-1, required=True, type=click.Path())
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the workspace, the tables and the report.",
)
@click.option("-m", "--model", type=click.Path(path_type=Path), help="A model file, in place of the bundled one.")
@click.option(
    "--level",
    type=click.Choice(["region", "line", "word"]),
    default="line",
    show_default=True,
    help="The deepest segments that are added to the PAGE-XML. Recognisers want lines.",
)
@click.option("--layers", is_flag=True, help="Also write each page's print and handwriting as two images.")
@click.option(
    "--find-missed",
    is_flag=True,
    help="Where PAGE-XML or ALTO gives the regions, also add the handwriting that lies outside them.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
@jobs_option
def command(
    scans: tuple[str, ...],
    output: Path,
    model: Path | None,
    level: str,
    layers: bool,
    find_missed: bool,
    as_json: bool,
    jobs: int | None,
) -> None:
    """Classify loose scans, and write a report.

    A SCAN is an image, a multi-page TIFF, a PDF, a folder of them, or a IIIF manifest or collection, as a URL or a
    file. PAGE-XML or ALTO beside an image supplies its segments.

    Run the command again to resume, or to add scans. Files that were passed over are named at the end. So is a
    bad file, and the status is then 1.

    \b
    Example:
      hwsep classify scans/ letters.pdf -o result
    """
    from ..batch.passed_over import PASSED_OVER, summary
    from ..batch.result import TABLE, VOLUMES
    from ..batch.run import classify_scans

    try:
        report, passed_over = classify_scans(scans, output, model, level, layers, jobs, find_missed)
    except KeyboardInterrupt:
        click.echo("\nInterrupted. Run the same command again to go on.", err=True)
        raise click.exceptions.Exit(130) from None
    if as_json:
        places = {"workspace": output, "table": output / TABLE, "report": report.index, "volumes": output / VOLUMES}
        result = {name: report.index and str(path) for name, path in places.items()}
        pages = [{column: row[column] for column in COLUMNS} for row in report.rows]
        left = {"failures": report.failures, "passed_over": list(map(str, passed_over))}
        click.echo(json.dumps({**result, "pages": pages, **left}, indent=1))
    elif report.index:
        click.echo(describe(report.rows))
        click.echo(f"Table:  {click.format_filename(output / TABLE)}")
        click.echo(f"Shelf:  {click.format_filename(output / VOLUMES)}")
        click.echo(f"Report: {report.index.resolve().as_uri()}")
    if passed_over:
        click.echo(summary(passed_over, output / PASSED_OVER), err=True)
    stop_on_failures(report.failures)
