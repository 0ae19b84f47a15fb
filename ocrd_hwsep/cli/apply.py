"""hwsep apply"""

import shlex
from pathlib import Path

import click

from ..report.summary import counted
from ..runtime.file_names import printable
from .outcome import jobs_option, stop_on_failures

FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("corrections", type=FILE)
@click.option("-O", "--output-file-grp", "group", metavar="GROUP", help="The new file group.  [default: OCR-D-COR]")
@click.option("-m", "--mets", type=FILE, help="The workspace's METS.  [default: mets.xml where the report was made]")
@click.option("--encoding", metavar="NAME", help="Of a table, such as cp1251.  [default: Unicode, or else cp1252]")
@jobs_option
def command(corrections: Path, group: str | None, mets: Path | None, jobs: int | None, encoding: str | None) -> None:
    """Add the report's corrections, or texts of lines, to the workspace.

    CORRECTIONS is the file that the report saves, or the table of `hwsep export --format lines` with texts filled in.
    It is merged with what the workspace holds, and the report and the tables follow. The workspace also gets a new
    file group with all pages and all corrections, ready for ocrd-hwsep-split. No file group is overwritten: after
    OCR-D-COR comes OCR-D-COR2. Corrections that find no segment are listed.

    \b
    Example:
      hwsep apply hwsep-corrections.json -O CORRECTED
    """
    from ..batch.apply import apply_file

    done = apply_file(corrections, mets, group, jobs, encoding)
    confirmed = sum(correction.confirmed for correction in done.corrections)
    texts = sum(bool(correction.text) for correction in done.corrections)
    changes = counted(texts, "text") if texts else counted(len(done.corrections) - confirmed, "correction")
    changes += f" and {counted(confirmed, 'confirmed label')}" * bool(confirmed)
    click.echo(f"{done.target}: {counted(done.pages, 'page')} of {printable(done.source)}, with {changes}")
    if done.unmatched:
        click.echo(f"{counted(len(done.unmatched), 'correction')} found no segment:")
    for name, correction in done.unmatched:
        (x, y), what = correction.polygon.min(axis=0), "a drawn box" if correction.drawn else correction.id
        click.echo(
            printable(f"  {name}: {what or 'a segment'} at {x},{y}, set to {correction.text or correction.kind}")
        )
    workspace = shlex.quote(printable(str(done.mets)))
    if texts:
        click.echo(f"Next:   hwsep export {workspace} --format pdf -o pdf")
    else:
        click.echo(f"Next:   ocrd-hwsep-split -m {workspace} -I {done.target} -O PRINT,HAND")
    stop_on_failures(done.failures)
