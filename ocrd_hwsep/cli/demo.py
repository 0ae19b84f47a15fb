"""hwsep demo"""

from pathlib import Path

import click


@click.command()
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    default="demo",
    show_default=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the result.",
)
def command(output: Path) -> None:
    """Draw a form that is filled in, stamped and signed, and classify it.

    The page goes through the processor ocrd-hwsep-classify. The folder receives its workspace, overlay.png,
    summary.txt and the report.

    \b
    Example:
      hwsep demo -o demo
    """
    from ..batch.demo import run_demo

    click.echo(run_demo(output), nl=False)
