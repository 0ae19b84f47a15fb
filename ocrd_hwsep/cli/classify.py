"""hwsep classify"""

from pathlib import Path
from typing import Any

import click

from .scans import resumable, scan_options, tell


@click.command()
@scan_options
def command(scans: tuple[str, ...], output: Path, as_json: bool, **options: Any) -> None:
    """Classify loose scans, and write a report.

    A SCAN is an image, a multi-page TIFF, a PDF, a folder of them, or a IIIF manifest or collection, as a URL or a
    file. PAGE-XML or ALTO beside an image supplies its segments.

    Run the command again to resume, or to add scans. Files that were passed over are named at the end. So is a
    bad file, and the status is then 1.

    \b
    Example:
      hwsep classify scans/ letters.pdf -o result
    """
    from ..batch.run import classify_scans

    with resumable():
        report, passed_over = classify_scans(scans, output, **options)
    tell(report, passed_over, output, as_json, {})
