"""A file for each volume: a searchable PDF, or its text."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..page.apply.current import read_current
from ..page.export.pdf import bind_pdf, write_sheet
from ..page.export.pdf.scan import Original
from ..page.export.text import to_text
from ..page.read.classified import find_image
from ..page.workspace import PageFile
from ..report.pages import key_of
from ..runtime.file_names import digest, folder_for
from ..runtime.files import atomic_path
from ..runtime.pool import run_all
from .result import Result

SUFFIXES = {"pdf": ".pdf", "text": ".txt"}


class Sheet(NamedTuple):
    file: PageFile
    original: Original | None

    def __str__(self) -> str:
        return str(self.file)

    def draft_in(self, folder: Path) -> Path:
        return folder / f".draft-{key_of(self.file)}"


class Volume(NamedTuple):
    name: str
    stem: str  # of its files
    sheets: list[Sheet]


def volumes_of(result: Result, pages: Sequence[PageFile]) -> list[Volume]:
    sheets: dict[str, list[Sheet]] = {}
    for page in pages:
        record = result.records.get(page.page_id)
        original = Original(Path(record.source), record.frame or 0) if record and record.has_original() else None
        sheets.setdefault(page.volume, []).append(Sheet(page, original))
    stems = {name: str(folder_for(re.sub(r"(?i)\.(pdf|tiff?|json)$", "", name).replace("/", "_"))) for name in sheets}
    uses = Counter(map(str.casefold, stems.values()))
    return [
        Volume(name, stem if uses[stem.casefold()] == 1 else f"{stem}_{digest(name, 6)}", sheets[name])
        for name, stem in stems.items()
    ]


def bind(volumes: Sequence[Volume], folders: Mapping[str, Path], jobs: int | None, label: str) -> dict[Sheet, str]:
    """`folders` has one for each form that is wanted. A page that fails is left out, and returned with a message."""
    for folder in folders.values():
        os.makedirs(folder, exist_ok=True)
    failures = run_all(_Press(folders), [sheet for volume in volumes for sheet in volume.sheets], jobs, label)
    for volume in volumes:
        for form, folder in folders.items():
            if drafts := [sheet.draft_in(folder) for sheet in volume.sheets if sheet not in failures]:
                with atomic_path(folder / (volume.stem + SUFFIXES[form])) as target:
                    if form == "pdf":
                        bind_pdf(drafts, volume.name, target)
                    else:
                        target.write_bytes(b"\f".join(draft.read_bytes() for draft in drafts))
            for sheet in volume.sheets:
                sheet.draft_in(folder).unlink(missing_ok=True)
    return failures


@dataclass(frozen=True)
class _Press:
    """Makes a page's part of each file, in a worker."""

    folders: Mapping[str, Path]

    def __call__(self, sheet: Sheet) -> None:
        file, page = sheet.file, read_current(sheet.file).Page
        if folder := self.folders.get("text"):
            sheet.draft_in(folder).write_bytes(to_text(page).encode())
        if folder := self.folders.get("pdf"):
            image = file.workspace / find_image(file, page)
            write_sheet(page, file.name, image, sheet.original, sheet.draft_in(folder))
