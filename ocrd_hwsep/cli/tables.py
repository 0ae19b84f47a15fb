"""Plain tables for the terminal."""

from collections.abc import Iterable, Sequence

import click


def percent(rate: float | None) -> str:
    return "-" if rate is None else f"{100 * rate:.2f}"


def printable(value: object) -> str:
    """Names come from files that anyone may have written, and must not steer the terminal."""
    return "".join(sign if sign.isprintable() else " " for sign in str(value))


def echo_table(head: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    """Print a table and an empty line. The columns in `left` are set flush left, the others right."""
    cells = [[printable(cell) for cell in row] for row in (head, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for number, row in enumerate(cells):
        padded = (cell.ljust(w) if n in left else cell.rjust(w) for n, (cell, w) in enumerate(zip(row, widths)))
        click.secho("  ".join(padded).rstrip(), bold=number == 0)
    click.echo()
