"""hwsep report"""

from pathlib import Path

import click

from ..report.summary import describe, write_csv
from .outcome import jobs_option, stop_on_failures


@click.command()
@click.argument("workspace", default=".", type=click.Path(path_type=Path))
@click.option("-I", "--file-grp", metavar="GROUP", help="The file group to show.  [default: the last classified one]")
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the report.  [default: report in the workspace]",
)
@click.option("--csv", "table", type=click.Path(dir_okay=False, path_type=Path), help="Also write a row a page here.")
@click.option("--volumes", type=click.Path(dir_okay=False, path_type=Path), help="Also write a row a volume here.")
@jobs_option
def command(
    workspace: Path,
    file_grp: str | None,
    output: Path | None,
    table: Path | None,
    jobs: int | None,
    volumes: Path | None = None,
) -> None:
    """Make the HTML report for a classified workspace.

    WORKSPACE is a folder with a mets.xml, or a METS file. The report opens in a browser, without a server or a network.
    Corrections that you save there go into the workspace with `hwsep apply`, and teach a model with `hwsep train`.

    \b
    Example:
      hwsep report workspace/ -I CLS -o report
    """
    from ..batch.result import Result
    from ..report.site import FOLDER
    from ..report.volumes import write_volumes

    result = Result(workspace, file_grp)
    folder = output or result.workspace / FOLDER
    report = result.report(folder, jobs) if output else result.publish(jobs)
    if table:
        write_csv(table, report.rows)
    if volumes:
        write_volumes(volumes, report.rows)
    click.echo(f"{result.group}, {describe(report.rows)}\nReport: {(folder / 'index.html').resolve().as_uri()}")
    stop_on_failures(report.failures)
