"""hwsep review"""

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from ..report.summary import describe
from ..runtime.file_names import printable
from .outcome import jobs_option


@click.command()
@click.argument("workspace", metavar="DIR", default=".", type=click.Path(path_type=Path))
@click.option("-I", "--file-grp", metavar="GROUP", help="The file group to show.  [default: the last classified one]")
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), help="Listen here.  [default: a free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@jobs_option
def command(workspace: Path, file_grp: str | None, port: int | None, no_browser: bool, jobs: int | None) -> None:
    """Look at a result in the browser, and correct it.

    DIR is what `hwsep classify` made, or any classified workspace. Each correction is saved there as it is made, and
    the report, the tables and later exports follow. The server listens on this machine only. Stop it with Ctrl-C.

    \b
    Example:
      hwsep review result
    """
    from ..batch.review.server import open_server
    from ..batch.review.session import Session

    session = Session(workspace, file_grp, jobs)
    for failure in session.report.failures:
        click.echo(f"Not shown: {printable(failure)}", err=True)
    server, address = open_server(session, port, jobs)
    click.echo(f"{session.result.group}, {describe(session.report.rows)}\nReview: {address}")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.serve_forever()
    session.refresh()
