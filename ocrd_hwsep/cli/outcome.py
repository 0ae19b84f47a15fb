"""What the commands that go through many pages share."""

import click

from ..runtime.file_names import printable

jobs_option = click.option(
    "-j", "--jobs", metavar="N", type=click.IntRange(min=1), help="Pages at a time.  [default: one a core]"
)


def stop_on_failures(failures: list[str]) -> None:
    if failures:
        listed = "".join(f"\n  {printable(failure)}" for failure in failures)
        raise click.ClickException(f"{len(failures)} could not be done:{listed}")
