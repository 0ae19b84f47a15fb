"""Progress on the standard error stream: a bar on a terminal, one line a step elsewhere."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

import click

Item = TypeVar("Item")


def progress(items: Iterable[Item], label: str, length: int | None = None) -> Iterator[Item]:
    """Without a label, nothing is shown."""
    if not label:
        yield from items
        return
    with click.progressbar(items, length, label, show_pos=True, file=sys.stderr) as bar:
        yield from bar
