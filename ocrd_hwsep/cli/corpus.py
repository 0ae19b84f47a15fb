"""hwsep corpus"""

from functools import partial
from pathlib import Path

import click

from ..runtime.files import atomic_path
from ..runtime.pool import run_all
from ..training.manifests.build import build
from ..training.manifests.credits import sources_page
from ..training.manifests.manifest import manifest_files, read_manifest
from ..training.manifests.repository import HOST
from . import options
from .tables import printable


@click.command("corpus")
@click.argument("manifests", type=click.Path(exists=True, path_type=Path))
@click.option("-o", "--output", type=options.FOLDER, help="Build the collections here, in the manifests' subfolders.")
@click.option(
    "--mirrors", type=options.FOLDER, help="A folder of git mirrors. Without, the files are fetched with git."
)
@click.option("--host", default=HOST, show_default=True, help="Where the repositories are, if there are no mirrors.")
@click.option("--sources", type=options.FILE, help="Write the collections' credits and terms to this Markdown file.")
@options.jobs
def command(
    manifests: Path, output: Path | None, mirrors: Path | None, host: str, sources: Path | None, jobs: int
) -> None:
    """Build labelled pages from a manifest, or from a folder of them.

    Collections that are built stay as they are, so that a second run goes on where the first was stopped.

    \b
    Example:
      hwsep corpus corpus/ -o .cache/corpus
    """
    if not output and not sources:
        raise click.UsageError("give --output, --sources or both")
    files = manifest_files(manifests)
    if sources:
        with atomic_path(sources) as draft:
            draft.write_text(sources_page([read_manifest(file) for file in files]), encoding="utf-8")
    if output:
        root = manifests if manifests.is_dir() else manifests.parent
        tasks = [(file, output / file.parent.relative_to(root)) for file in files]
        failures = run_all(partial(build, mirrors=mirrors, host=host.rstrip("/")), tasks, jobs, "Building collections")
        click.echo(f"{len(tasks) - len(failures)} of {len(tasks)} collections are built in {output}.")
        if failures:
            raise click.ClickException("\n".join(["these are not:", *map(printable, failures.values())]))
