"""CSV files: written so that users' text stays text, and read as spreadsheets save them."""

import csv
import io
import json
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from .file_names import printable
from .files import atomic_path

SEPARATORS = ",;\t|"
HEADER_WITHIN = 20  # lines; a title may stand above it


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    with atomic_path(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def read_table(path: Path, needed: Sequence[str], encoding: str | None = None) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row after the number of its line. The header tells the separator, and its names are taken in lower case."""
    lines = list(io.StringIO(_decoded(path, encoding), newline=None))
    start, separator, names = _header(path, lines, needed)
    reader = csv.reader(lines[start:], delimiter=separator, strict=True, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[len(names) :]):
                raise csv.Error(f"more cells than columns; a text with a {separator!r} needs quotation marks")
            yield start + reader.line_num, dict.fromkeys(names, "") | dict(zip(names, cells))
    except csv.Error as error:
        raise InputError(f"{path}, line {start + reader.line_num}: {error}") from error


def _decoded(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: a spreadsheet's own format is not read; save the table as CSV in UTF-8")
    try:
        text = data.decode(encoding or json.detect_encoding(data))
    except (LookupError, UnicodeDecodeError) as error:
        if encoding or json.detect_encoding(data) != "utf-8":
            raise InputError(f"{path}: cannot be read: {error}") from error
        logging.getLogger("ocrd.hwsep").warning("%s: not UTF-8, so read as Windows-1252; else give --encoding", path)
        text = data.decode("cp1252", "replace")
    return text.lstrip("\ufeff").rstrip("\0\x1a")


def _header(path: Path, lines: list[str], needed: Sequence[str]) -> tuple[int, str, list[str]]:
    """The number of its line, its separator and its names."""
    candidates = [
        (number, separator, [name.strip().strip('"').strip().lower() for name in line.split(separator)])
        for number, line in enumerate(lines[:HEADER_WITHIN] or [""], 1)
        for separator in SEPARATORS
    ]
    number, separator, names = max(candidates, key=lambda each: len(set(needed) & set(each[2])))
    if wrong := [name for name in needed if names.count(name) != 1]:
        raise InputError(f"{path}: the table needs one column of each of these names: {', '.join(wrong)}")
    return number, separator, names


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
