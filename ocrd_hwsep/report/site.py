"""The report of a workspace: a folder of static files that a browser opens without a server."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..errors import InputError
from ..layout import CLASSES, MARKS, Label
from ..page.corrections import FORMAT, VERSION
from ..page.workspace import PageFile
from ..runtime.file_names import printable
from ..runtime.files import atomic_path
from ..runtime.locks import locked
from ..runtime.pool import run_all, run_here
from .overlay import COLOURS
from .pages import current_row, said_stamp, to_json, write_page
from .summary import DOUBT, LIKELY

FOLDER = "report"  # in the workspace, unless another place is asked for


@dataclass
class Report:
    index: Path | None  # None if no page could be read
    rows: list[dict[str, Any]]  # one for each page that is shown
    failures: list[str]


def check_folder(folder: Path) -> None:
    if (folder / "index.html").exists() and not (folder / "data.js").exists():
        raise InputError(f"{folder}: holds an index.html that is not a report; choose another folder")


def make_report(
    folder: Path,
    workspace: Path,
    pages: Sequence[PageFile],
    jobs: int | None = None,
    failures: Sequence[str] = (),
    earlier: Report | None = None,
) -> Report:
    """Only pages that have changed are drawn again. The report lists `failures` along with its own.

    A server passes the `earlier` report: only the corrections have changed since, and no process is forked.
    """
    check_folder(folder)
    with locked(folder):
        known = {(row["page_xml"], row["said_stamp"]): row for row in earlier.rows} if earlier else {}
        drawn = {page: known.get((page.path, said_stamp(page))) or current_row(folder, page) for page in pages}
        draw, stale = partial(write_page, folder), [page for page in pages if not drawn[page]]
        failed = run_here(draw, stale) if earlier else run_all(draw, stale, jobs, "Drawing")
        rows = [
            row
            | {"name": page.name, "page_id": page.page_id, "page_xml": page.path, "said": page.said}
            | {"volume": page.volume or printable(workspace.resolve().name), "number": page.number}
            for page in pages
            if (row := drawn[page] or current_row(folder, page))
        ]
        report = Report(folder / "index.html", rows, [*failures, *failed.values()])
        _write_site(folder, workspace, pages[0].file_grp if pages else "", report)
    return report


def shown_row(row: dict[str, Any]) -> dict[str, Any]:
    """The report is handed round, so it does not tell where the scans came from."""
    return {name: value for name, value in row.items() if name not in ("source", "frame")}


def _write_site(folder: Path, workspace: Path, file_grp: str, report: Report) -> None:
    workspace = workspace.resolve()
    data = {
        "format": FORMAT,
        "version": VERSION,
        "title": printable(workspace.name),
        "file_grp": file_grp,
        "workspace": str(workspace),
        "workspace_link": quote(os.fsencode(Path(os.path.relpath(workspace, folder.resolve())).as_posix())) + "/",
        "classes": CLASSES,
        "marks": MARKS,
        "routes": {kind: Label(kind).route for kind in CLASSES},
        "colours": COLOURS,
        "doubt": DOUBT,
        "likely": LIKELY,
        "failures": [printable(failure) for failure in report.failures],
        "pages": [shown_row(row) for row in report.rows],
    }
    contents = {"data.js": f"const REPORT = {to_json(data)};\n".encode()}
    contents |= {asset.name: asset.read_bytes() for asset in (files(__package__) / "assets").iterdir()}
    for name, content in contents.items():
        with atomic_path(folder / name) as draft:
            draft.write_bytes(content)
