"""A file group in one of the other formats."""

import json
import os
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote, urldefrag
from zipfile import ZipFile

import numpy as np
from ocrd_models.ocrd_page import PageType
from PIL import Image

from ..errors import InputError
from ..page.apply.current import read_current
from ..page.export.alto import to_alto
from ..page.export.annotations import to_annotations
from ..page.export.escriptorium import for_escriptorium
from ..page.export.line_pictures import line_pictures
from ..page.export.text import texts_of, to_text
from ..page.finds import finds_of
from ..page.geometry import to_points
from ..page.read.classified import find_image, show_file
from ..page.workspace import PageFile, page_ids
from ..page.xmlfile import LOG
from ..report.pages import key_of
from ..report.summary import counted
from ..runtime.file_names import folder_for, printable
from ..runtime.files import atomic_path
from ..runtime.locks import locked
from ..runtime.pool import run_all
from ..runtime.progress import progress
from ..runtime.tables import write_table
from . import line_table
from .bind import bind, volumes_of
from .iiif.annotated import write_annotated
from .iiif.download import MANIFEST
from .iiif.fetch import is_url
from .result import Result

FINDS, ANNOTATIONS = "finds.csv", ".annotations.json"
NO_CANVAS = "No canvas is known for %s. A viewer draws only what targets its canvas: name that with --target"
COLUMNS = ("file", "page", "page_id", "kind", "confidence", "outline", "text", "volume", "place")
TABLES = {"crops": (FINDS, COLUMNS), "lines": (line_table.LINES, line_table.COLUMNS)}


@dataclass(frozen=True)
class Page:
    """A page with what the METS says of it."""

    file: PageFile
    number: int
    page_xml: str  # that corrections name; the `file` may be its copy with text
    canvas: str = ""
    box: Sequence[float] | None = None  # of the image on the canvas
    manifest: str = ""  # its file in the workspace, if the page came from one
    urls: tuple[tuple[str, str], ...] = ()  # of its images, each after its local file

    def __str__(self) -> str:
        return str(self.file)

    def read(self) -> PageType:
        return read_current(self.file).Page


@dataclass(frozen=True)
class Export:
    """A method for each format that has files for each page."""

    folder: Path
    target: str | None = None  # a pattern for the addresses of the canvases
    base_url: str | None = None  # where the annotations will be served
    by_volume: bool = False  # pictures go into a folder a volume

    def alto(self, page: Page) -> None:
        """Kraken looks for the image from the folder of the ALTO file."""
        content = page.read()
        image = content.imageFilename
        with suppress(InputError):
            path = page.file.workspace / find_image(page.file, content)
            image = Path(os.path.relpath(path.resolve(), self.folder.resolve())).as_posix()
        self._write(page, ".alto.xml", to_alto(content, image, page.number))

    def text(self, page: Page) -> None:
        self._write(page, ".txt", to_text(page.read()).encode())

    def annotations(self, page: Page) -> None:
        content = page.read()
        target, key = self._target(page, content), key_of(page.file)
        if self.base_url:
            address = f"{self.base_url.rstrip('/')}/{key}{ANNOTATIONS}"
        elif is_url(target):  # IIIF wants an address on the web, even for what is only embedded
            address = f"{urldefrag(target).url.rstrip('/')}/{key}{ANNOTATIONS}"
        else:
            address = uuid.uuid5(uuid.NAMESPACE_URL, f"{target} {page.file.file_id}").urn
        self._write(
            page, ANNOTATIONS, to_annotations(content, address, target, None if self.target else page.box).encode()
        )

    def manifests(self, pages: Sequence[Page]) -> None:
        """For the pages that came from manifests, once their annotations are written."""
        groups: dict[Path, list[Page]] = {}
        for page in pages:
            if page.manifest:
                groups.setdefault(page.file.workspace / page.manifest, []).append(page)
        for source, own in groups.items():
            annotations = ((page.canvas, json.loads(self._path(page, ANNOTATIONS).read_bytes())) for page in own)
            write_annotated(source, annotations, self.folder / f"{source.parent.name}.manifest.json", self.base_url)

    def crops(self, page: Page) -> None:
        content, rows = page.read(), []
        shown = show_file(page.file, content)
        finds = finds_of(shown.layout)
        for number, (find, text) in enumerate(zip(finds, texts_of(content, finds)), 1):
            names = self._save(page, f".{number}.png", find.crop(shown.view)), page.file.name, page.file.page_id
            facts = find.kind, round(find.confidence, 2), to_points(find.polygon), " ".join(text.splitlines())
            rows.append(dict(zip(COLUMNS, (*names, *facts, page.file.volume, find.place))))
        self._leave_rows(page, rows, ".{}.png")

    def lines(self, page: Page) -> None:
        shown, rows = show_file(page.file, page.read()), []
        source = line_table.source_of(page.file.workspace, shown.image, page.page_xml)
        for number, (line, pixels) in enumerate(line_pictures(shown.layout, shown.view), 1):
            names = self._save(page, f".line{number:03d}.png", pixels), "", page.file.name, page.file.volume
            rows.append(dict(zip(line_table.COLUMNS, (*names, line.id, to_points(line.polygon), source))))
        self._leave_rows(page, rows, ".line{:03d}.png")

    def _save(self, page: Page, suffix: str, pixels: np.ndarray) -> str:
        """Returns the picture's name for the table."""
        with atomic_path(path := self._path(page, suffix)) as draft:
            Image.fromarray(pixels).save(draft, compress_level=3)
        return path.relative_to(self.folder).as_posix()

    def _leave_rows(self, page: Page, rows: list[dict[str, Any]], suffix: str) -> None:
        """They wait in a hidden file. The pictures of further rows, from an earlier export, go."""
        for outdated in takewhile(Path.exists, (self._path(page, suffix.format(n)) for n in count(len(rows) + 1))):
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
        return self.folder / (folder_for(page.file.volume) if self.by_volume else "") / (key_of(page.file) + suffix)

    def _write(self, page: Page, suffix: str, content: bytes) -> None:
        with atomic_path(self._path(page, suffix)) as draft:
            draft.write_bytes(content)

    def _target(self, page: Page, content: PageType) -> str:
        """The first of: the pattern, the canvas in the METS, the image's URL, and the image as a local file."""
        if self.target:
            names = {"id": page.file.page_id, "name": page.file.name, "stem": Path(page.file.name).stem}
            return _filled(self.target, page.number, names)
        if page.canvas or is_url(content.imageFilename):
            return page.canvas or content.imageFilename
        image = find_image(page.file, content)
        return dict(page.urls).get(image) or (page.file.workspace / image).resolve().as_uri()


def export_pages(
    workspace: Path, file_grp: str | None, form: str, export: Export, jobs: int | None
) -> tuple[list[PageFile], Path, list[str]]:
    """Returns the pages, the place of the result, and a message for each page that failed."""
    result = Result(workspace, file_grp)
    files = result.with_text()
    if export.target:
        _filled(export.target, 1, dict.fromkeys(("id", "name", "stem"), ""))  # one message, not one a page
    with locked(export.folder):
        if form == "escriptorium":
            archive = export.folder / f"{Path(result.group).name}.zip"
            return files, archive, write_archive(archive, files)
        if form == "pdf":
            failed = bind(volumes_of(result, files), {form: export.folder}, jobs, "Exporting")
            return files, export.folder, [*failed.values()]
        if form == "lines":
            line_table.check_unfilled(export.folder / line_table.LINES)
        pages = described(result, files)
        failures = run_all(getattr(export, form), pages, jobs, "Exporting")
        written = [page for page in pages if page not in failures]
        if form in TABLES:
            name, columns = TABLES[form]
            write_table(export.folder / name, columns, (row for page in written for row in export.take_rows(page)))
        if form == "annotations" and not export.target:
            export.manifests(written)
            if unknown := sum(not page.canvas for page in pages):
                LOG.warning(NO_CANVAS, counted(unknown, "page"))
    return files, export.folder, [*failures.values()]


def write_archive(path: Path, files: Sequence[PageFile]) -> list[str]:
    """The zip file that eScriptorium imports. Returns a message for each page that is not in it."""
    failures = []
    with atomic_path(path) as draft, ZipFile(draft, "w", strict_timestamps=False) as archive:
        for file in progress(files, "Exporting"):
            try:
                pcgts = read_current(file)
                image = file.workspace / find_image(file, pcgts.Page)
            except InputError as error:
                failures.append(str(error))
                continue
            # The importer finds a page's image by name, so that comes first.
            name = printable(Path(file.file_id).name)
            archive.write(image, name + image.suffix)
            archive.writestr(f"{name}.xml", for_escriptorium(pcgts, name + image.suffix))
    return failures


def described(result: Result, files: Sequence[PageFile]) -> list[Page]:
    """`files` stand for the result's pages."""
    mets = result.listing.mets
    divisions = mets.get_physical_pages(return_divs=True)
    numbers = {division.get("ID"): number for number, division in enumerate(divisions, 1)}
    canvases = {
        division.get("ID"): name
        for division in divisions
        for name in division.get("CONTENTIDS", "").split()
        if is_url(name) and "canvas" in name.lower()  # other names there lead to a catalogue
    }
    urls: dict[str, list[tuple[str, str]]] = {}
    page_of = page_ids(mets)
    for image in mets.find_files(mimetype="//image/.*"):
        if is_url(image.url or ""):
            urls.setdefault(page_of.get(image.ID, ""), []).append((str(image.local_filename), image.url))
    pages = []
    for number, (file, listed) in enumerate(zip(files, result.pages), 1):
        page = Page(file, numbers.get(file.page_id, number), listed.path, canvases.get(file.page_id, ""))
        if (record := result.records.get(file.page_id)) and (canvas := record.canvas):
            manifest = str(Path(canvas.file).with_name(MANIFEST))
            page = replace(page, canvas=canvas.id, box=canvas.box and tuple(canvas.box), manifest=manifest)
        pages.append(replace(page, urls=tuple(urls.get(file.page_id, ()))))
    return pages


def _filled(pattern: str, number: int, names: Mapping[str, str]) -> str:
    try:
        return pattern.format(number=number, **{key: quote(printable(name), safe="") for key, name in names.items()})
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{pattern}: a target may hold only {{number}}, {{id}}, {{name}} and {{stem}}") from error
