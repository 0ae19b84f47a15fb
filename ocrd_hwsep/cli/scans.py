"""What the commands that take loose scans share."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..report.summary import COLUMNS, describe
from .outcome import jobs_option, stop_on_failures

if TYPE_CHECKING:
    from ..report.site import Report

OPTIONS = (
    click.argument("scans", metavar="SCAN...", nargs=-1, required=True, type=click.Path()),
    click.option(
        "-o",
        "--output",
        metavar="DIR",
        required=True,
        type=click.Path(file_okay=False, path_type=Path),
        help="The folder for the workspace, the tables and the report.",
    ),
    click.option("-m", "--model", type=click.Path(path_type=Path), help="A model file, in place of the bundled one."),
    click.option(
        "--level",
        type=click.Choice(["region", "line", "word"]),
        default="line",
        show_default=True,
        help="The deepest segments that are added to the PAGE-XML. Recognisers want lines.",
    ),
    click.option("--layers", is_flag=True, help="Also write each page's print and handwriting as two images."),
    click.option(
        "--find-missed",
        is_flag=True,
        help="Where PAGE-XML or ALTO gives the regions, also add the handwriting that lies outside them.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print the results as JSON."),
    jobs_option,
)


def scan_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(OPTIONS):
        function = option(function)
    return function


@contextmanager
def resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        click.echo("\nInterrupted. Run the same command again to go on.", err=True)
        raise click.exceptions.Exit(130) from None


def tell(report: "Report", passed_over: list[Path], output: Path, as_json: bool, more: Mapping[str, Path]) -> None:
    """`more` has the folder of each further format."""
    from ..batch.passed_over import PASSED_OVER, summary
    from ..batch.result import TABLE, VOLUMES

    if as_json:
        places = {"workspace": output, "table": output / TABLE, "report": report.index, "volumes": output / VOLUMES}
        result = {name: report.index and str(path) for name, path in {**places, **more}.items()}
        pages = [{column: row[column] for column in COLUMNS} for row in report.rows]
        left = {"failures": report.failures, "passed_over": list(map(str, passed_over))}
        click.echo(json.dumps({**result, "pages": pages, **left}, indent=1))
    elif report.index:
        click.echo(describe(report.rows))
        for name, path in {"Table": output / TABLE, "Shelf": output / VOLUMES, **more}.items():
            click.echo(f"{name + ':':<8}{click.format_filename(path)}")
        click.echo(f"Report: {report.index.resolve().as_uri()}")
    if passed_over:
        click.echo(summary(passed_over, output / PASSED_OVER), err=True)
    stop_on_failures(report.failures)
