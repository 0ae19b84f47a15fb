"""A file group in one of the other formats."""

import json
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote
from zipfile import ZipFile

from ocrd_models.ocrd_page import PageType
from PIL import Image

from ..errors import InputError
from ..page.export.alto import to_alto
from ..page.export.annotations import to_annotations
from ..page.export.escriptorium import for_escriptorium
from ..page.export.text import texts_of, to_text
from ..page.finds import finds_of
from ..page.geometry import to_points
from ..page.read.classified import find_image, show_file
from ..page.read.document import read_page
from ..page.workspace import METS, PageFile, page_files, page_ids, read_mets
from ..report.pages import key_of
from ..runtime.file_names import printable
from ..runtime.files import atomic_path
from ..runtime.pool import run_all
from ..runtime.progress import progress
from ..runtime.tables import write_table

FINDS = "finds.csv"
COLUMNS = ("file", "page", "page_id", "kind", "confidence", "outline", "text")


@dataclass(frozen=True)
class Page:
    """A page with what the METS says of it."""

    file: PageFile
    number: int
    canvas: str = ""
    urls: tuple[tuple[str, str], ...] = ()  # of its images, each after its local file

    def __str__(self) -> str:
        return str(self.file)

    def read(self) -> PageType:
        return read_page(self.file.workspace / self.file.path, quiet=True).Page


@dataclass(frozen=True)
class Export:
    """A method for each format that has files for each page."""

    folder: Path
    target: str | None = None  # a pattern for the addresses of the canvases
    base_url: str | None = None  # where the annotations will be served

    def alto(self, page: Page) -> None:
        content = page.read()
        self._write(page, ".alto.xml", to_alto(content, content.imageFilename, page.number))

    def text(self, page: Page) -> None:
        self._write(page, ".txt", to_text(page.read()).encode())

    def annotations(self, page: Page) -> None:
        content, suffix = page.read(), ".annotations.json"
        target = self._target(page, content)
        address = f"{self.base_url.rstrip('/')}/{key_of(page.file)}{suffix}" if self.base_url else None
        address = address or uuid.uuid5(uuid.NAMESPACE_URL, f"{target} {page.file.file_id}").urn
        self._write(page, suffix, to_annotations(content, address, target).encode())

    def crops(self, page: Page) -> None:
        """The page's rows of the table wait in a hidden file."""
        content, rows = page.read(), []
        shown = show_file(page.file, content)
        finds = finds_of(shown.layout)
        for number, (find, text) in enumerate(zip(finds, texts_of(content, finds)), 1):
            with atomic_path(path := self._path(page, f".{number}.png")) as draft:
                Image.fromarray(find.crop(shown.view)).save(draft, compress_level=3)
            facts = find.kind, round(find.confidence, 2), to_points(find.polygon), " ".join(text.splitlines())
            rows.append(dict(zip(COLUMNS, (path.name, page.file.name, page.file.page_id, *facts))))
        for outdated in takewhile(Path.exists, (self._path(page, f".{n}.png") for n in count(len(finds) + 1))):
            outdated.unlink()
        with atomic_path(self._rows_path(page)) as draft:
            draft.write_text(json.dumps(rows))

    def take_rows(self, page: Page) -> list[dict[str, Any]]:
        rows = json.loads(self._rows_path(page).read_bytes())
        self._rows_path(page).unlink()
        return rows

    def _rows_path(self, page: Page) -> Path:
        return self.folder / f".{key_of(page.file)}.rows"

    def _path(self, page: Page, suffix: str) -> Path:
        return self.folder / (key_of(page.file) + suffix)

    def _write(self, page: Page, suffix: str, content: bytes) -> None:
        with atomic_path(self._path(page, suffix)) as draft:
            draft.write_bytes(content)

    def _target(self, page: Page, content: PageType) -> str:
        """The first of: the pattern, the canvas in the METS, the image's URL, and the image as a local file."""
        if self.target:
            names = {"id": page.file.page_id, "name": page.file.name, "stem": Path(page.file.name).stem}
            return _filled(self.target, page.number, names)
        if page.canvas or _is_url(content.imageFilename):
            return page.canvas or content.imageFilename
        image = find_image(page.file, content)
        return dict(page.urls).get(image) or (page.file.workspace / image).resolve().as_uri()


def export_pages(
    workspace: Path, file_grp: str | None, form: str, export: Export, jobs: int | None
) -> tuple[list[PageFile], Path, list[str]]:
    """Returns the pages, the place of the result, and a message for each page that failed."""
    files = page_files(workspace, file_grp)
    if form == "escriptorium":
        archive = export.folder / f"{Path(files[0].file_grp).name}.zip"
        return files, archive, write_archive(archive, files)
    if export.target:
        _filled(export.target, 1, dict.fromkeys(("id", "name", "stem"), ""))  # one message, not one a page
    pages = _described(workspace / METS if workspace.is_dir() else workspace, files)
    failures = run_all(getattr(export, form), pages, jobs, "Exporting")
    if form == "crops":
        rows = (row for page in pages if page not in failures for row in export.take_rows(page))
        write_table(export.folder / FINDS, COLUMNS, rows)
    return files, export.folder, [*failures.values()]


def write_archive(path: Path, files: Sequence[PageFile]) -> list[str]:
    """The zip file that eScriptorium imports. Returns a message for each page that is not in it."""
    failures = []
    with atomic_path(path) as draft, ZipFile(draft, "w", strict_timestamps=False) as archive:
        for file in progress(files, "Exporting"):
            try:
                pcgts = read_page(file.workspace / file.path)
                image = file.workspace / find_image(file, pcgts.Page)
            except InputError as error:
                failures.append(str(error))
                continue
            # The importer finds a page's image by name, so that comes first.
            name = printable(Path(file.file_id).name)
            archive.write(image, name + image.suffix)
            archive.writestr(f"{name}.xml", for_escriptorium(pcgts, name + image.suffix))
    return failures


def _described(path: Path, files: Sequence[PageFile]) -> list[Page]:
    mets = read_mets(path)
    divisions = mets.get_physical_pages(return_divs=True)
    numbers = {division.get("ID"): number for number, division in enumerate(divisions, 1)}
    canvases = {
        division.get("ID"): name
        for division in divisions
        for name in division.get("CONTENTIDS", "").split()
        if _is_url(name) and "canvas" in name.lower()  # other names there lead to a catalogue
    }
    urls: dict[str, list[tuple[str, str]]] = {}
    page_of = page_ids(mets)
    for image in mets.find_files(mimetype="//image/.*"):
        if _is_url(image.url or ""):
            urls.setdefault(page_of.get(image.ID, ""), []).append((str(image.local_filename), image.url))
    return [
        Page(file, numbers.get(file.page_id, n), canvases.get(file.page_id, ""), tuple(urls.get(file.page_id, ())))
        for n, file in enumerate(files, 1)
    ]


def _is_url(name: str) -> bool:
    return name.startswith(("http://", "https://"))


def _filled(pattern: str, number: int, names: Mapping[str, str]) -> str:
    try:
        return pattern.format(number=number, **{key: quote(printable(name), safe="") for key, name in names.items()})
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{pattern}: a target may hold only {{number}}, {{id}}, {{name}} and {{stem}}") from error
