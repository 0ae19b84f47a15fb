"""The pages of each volume, summed up."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

from ..runtime.tables import write_table
from .summary import DOUBT, LIKELY

Row = dict[str, Any]
SUMS = ("notes", "stamps", "signatures", "corner_marks")
COLUMNS = ("volume", "pages", "pages_with_handwriting", *SUMS, "pages_in_doubt", "pages_checked", "handwriting_on")


def is_annotated(page: Row) -> bool:
    """Whether it holds handwriting, other than in its corners."""
    only_corners = page["corner_marks"] and not (page["notes"] or page["signatures"])
    return page["handwriting"] >= LIKELY and not only_corners


def volume_rows(pages: Iterable[Row]) -> list[Row]:
    volumes: dict[str, list[Row]] = {}
    for page in pages:
        volumes.setdefault(page["volume"], []).append(page)
    return [_row(name, own) for name, own in volumes.items()]


def write_volumes(path: Path, pages: Iterable[Row]) -> None:
    write_table(path, COLUMNS, volume_rows(pages))


def _row(name: str, pages: list[Row]) -> Row:
    numbers = [page["number"] for page in pages if is_annotated(page)]
    return {
        "volume": name,
        "pages": len(pages),
        "pages_with_handwriting": len(numbers),
        **{column: sum(page[column] for page in pages) for column in SUMS},
        "pages_in_doubt": sum(max(page["handwriting"], 1 - page["handwriting"]) < DOUBT for page in pages),
        "pages_checked": sum(bool(page["said"] and page["said"]["checked"]) for page in pages),
        "handwriting_on": _ranges(sorted(numbers)),
    }


def _ranges(numbers: list[int]) -> str:
    """Such as "3–5, 9". With a hyphen, a spreadsheet would see a date."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
