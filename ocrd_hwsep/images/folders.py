"""The scans in a folder, in the order in which people count."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from .load import SUFFIXES

STATE = ".hwsep"  # the folder in a result that records which pages are done


def natural(path: str | Path) -> list[list[str | int]]:
    """A sort key that puts p2 before p10."""
    parts = (re.split("([0-9]+)", part.casefold()) for part in Path(path).parts)
    return [[int(piece) if index % 2 else piece for index, piece in enumerate(pieces)] for pieces in parts]


def walk(top: Path, failures: list[str], passed_over: set[Path]) -> Iterator[Path]:
    """The files that are named like scans. Other files, hidden ones and earlier results are passed over."""
    visited: set[Path] = set()
    for name, subfolders, files in os.walk(
        top, onerror=lambda error: failures.append(f"{error.filename}: {error.strerror}"), followlinks=True
    ):
        folder = Path(name).resolve()
        if folder in visited or STATE in subfolders:
            passed_over |= {folder} - visited
            subfolders.clear()
            continue
        visited.add(folder)
        hidden = {each for each in subfolders + files if each.startswith((".", "__MACOSX"))}
        scans = {each for each in files if Path(each).suffix.lower() in SUFFIXES} - hidden
        passed_over |= {folder / each for each in hidden.union(files) - scans}
        subfolders[:] = [each for each in subfolders if each not in hidden]
        yield from (folder / each for each in scans)
