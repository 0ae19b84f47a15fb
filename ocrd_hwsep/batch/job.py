"""All that is done for one page, in a worker."""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from PIL import Image

from ..errors import InputError
from ..images.folders import STATE
from ..images.load import as_pixels, dpi_of, exif_orientation, open_image, upright
from ..images.png import save_png
from ..layers import separate
from ..model.store import load_model
from ..page.apply.current import read_current
from ..page.apply.store import is_of_scan
from ..page.corrections import Entry
from ..page.document import new_page, write_page
from ..page.read.classified import show
from ..page.read.image import open_view
from ..page.read.sidecar import page_beside, record_step
from ..page.view import View
from ..page.workspace import PageFile
from ..page.write.annotate import Options
from ..page.write.classify import classify_page
from ..pipeline import analyse
from ..report import pages as report_pages
from ..report.site import FOLDER
from ..runtime.file_names import digest, printable
from ..runtime.files import atomic_path
from .find import ScanPage
from .records import CLASSIFIED, IMAGES, TEXT, Reading, Record, read_record, routing_in, size_and_time

if TYPE_CHECKING:
    from .read.chain import Chain

PRINT_LAYER, HAND_LAYER = "OCR-D-IMG-PRINT", "OCR-D-IMG-HAND"
READ_EVERYWHERE = {"JPEG": ".jpg", "PNG": ".png", "TIFF": ".tif"}
BLUR = 16  # pixels, over which a shift by one is averaged out

cached_model = cache(load_model)


class Storage(NamedTuple):
    """How a scan is kept."""

    suffix: str | None  # under which its file is copied; None if later processors would misread it
    bitonal: bool
    dpi: tuple[float, float] | None
    is_plain_view: bool  # other programs show the file as its copy in the workspace is


@dataclass(frozen=True)
class Job:
    workspace: Path
    model: Path | None
    model_fingerprint: str
    level: str
    layers: bool
    find_missed: bool = False
    chain: "Chain | None" = None  # that reads the page too

    def __call__(self, scan: ScanPage) -> None:
        record = (self.chain and self._current_record(scan)) or self._classify(scan)
        if self.chain:
            self._read(self.chain, scan, record)

    def is_done(self, scan: ScanPage) -> bool:
        record = self._current_record(scan)
        if not (record and self.chain):
            return bool(record)
        corrections = sorted(routing_in(self._said(scan)))
        return record.reading == Reading(_path(TEXT, scan, ".xml"), self.chain.stamp, corrections)

    def _classify(self, scan: ScanPage) -> Record:
        stamp, state = self._stamp(scan), size_and_time(scan.path)
        pcgts, view, storage, sidecar = _open(scan)
        page = pcgts.Page
        page.imageFilename = printable(str(scan))  # for warnings, until the scan has its place in the workspace
        options = Options(self.level, find_missed=self.find_missed)
        method = partial(analyse, model=cached_model(self.model))
        layout = classify_page(page, view, method, options)

        self._record_path(scan).unlink(missing_ok=True)
        if storage.suffix:
            page.imageFilename = _path(IMAGES, scan, storage.suffix)
            with atomic_path(self.workspace / page.imageFilename) as draft:
                _copy(scan, draft)
        else:
            page.imageFilename = _path(IMAGES, scan, ".png")
            # Corrections are tied to the file's bytes, which another version of a decoder or an encoder may change.
            if not (scan.said and _shows(self.workspace / page.imageFilename, view.pixels)):
                self._save(page.imageFilename, view.pixels, storage)
        path = _path(CLASSIFIED, scan, ".xml")
        file = PageFile(self.workspace, CLASSIFIED, Path(path).stem, path)
        parameters = {"model": printable(str(self.model or "default")), "output_level": self.level}
        parameters |= {"find_missed": str(self.find_missed).lower()}
        record_step(pcgts, file.file_id, parameters)
        write_page(pcgts, self.workspace / path)
        paths = [page.imageFilename, path]
        if self.layers or (self.workspace / _path(HAND_LAYER, scan, ".png")).exists():  # never leave outdated ones
            layers = separate(view.pixels, layout)
            for group, pixels in ((PRINT_LAYER, layers.print), (HAND_LAYER, layers.hand)):
                paths.append(self._save(_path(group, scan, ".png"), pixels, storage))
        report_pages.write_page(self.workspace / FOLDER, file, show(page, page.imageFilename, view, layout))
        unused = [str(each) for each in scan.xml if each != sidecar]
        original = state if storage.is_plain_view and not (storage.suffix or scan.canvas) else None
        return self._recorded(scan, Record(*scan.source, stamp, paths, unused, scan.canvas, original))

    def _read(self, chain: "Chain", scan: ScanPage, record: Record) -> None:
        said, path = self._said(scan), _path(TEXT, scan, ".xml")
        routing = routing_in(said)
        said = said and said | {"segments": list(routing.values()), "checked": False, "texts": []}
        pcgts = read_current(PageFile(self.workspace, CLASSIFIED, "", record.paths[1], said=said))
        pcgts.pcGtsId = Path(path).stem
        chain(self.workspace, pcgts)
        self._recorded(scan, record._replace(reading=None))
        write_page(pcgts, self.workspace / path)
        self._recorded(scan, record._replace(reading=Reading(path, chain.stamp, sorted(routing))))

    def _said(self, scan: ScanPage) -> Entry | None:
        return next((entry for entry in scan.said if is_of_scan(entry, self.workspace)), None)

    def _current_record(self, scan: ScanPage) -> Record | None:
        record = read_record(self._record_path(scan))
        if not record or (self.layers and _path(HAND_LAYER, scan, ".png") not in record.paths):
            return None
        return record if record.stamp == self._stamp(scan) else None

    def _recorded(self, scan: ScanPage, record: Record) -> Record:
        with atomic_path(self._record_path(scan)) as draft:
            draft.write_text(json.dumps(record._asdict()))
        return record

    def _stamp(self, scan: ScanPage) -> str:
        files = [size_and_time(path) for path in (scan.path, *scan.xml)]
        # A later option counts only where it has an effect, so that the stamps of earlier runs stay good.
        options = ["find_missed"] if self.find_missed and scan.xml else []
        return digest(json.dumps([version("ocrd_hwsep"), self.model_fingerprint, self.level, files, *options]))

    def _record_path(self, scan: ScanPage) -> Path:
        return self.workspace / STATE / f"{scan.key}.json"

    def _save(self, path: str, pixels: np.ndarray, storage: Storage) -> str:
        with atomic_path(self.workspace / path) as draft:
            save_png(Image.fromarray(pixels > 127 if storage.bitonal else pixels), draft, storage.dpi)
        return path


def _copy(scan: ScanPage, target: Path) -> None:
    """A download is ours, and need not take its room twice."""
    if scan.canvas:
        with suppress(OSError):
            return target.hardlink_to(scan.path)
    shutil.copyfile(scan.path, target)


def _shows(path: Path, pixels: np.ndarray) -> bool:
    """Whether the file has these pixels, but for a trace of blur."""
    with suppress(InputError):
        stored = as_pixels(open_image(path))
        if stored.shape == pixels.shape:
            first, second = (np.asarray(Image.fromarray(each).reduce(BLUR), int) for each in (stored, pixels))
            return bool(np.abs(first - second).max() <= 255 / BLUR * 2)
    return False


def _path(group: str, scan: ScanPage, suffix: str) -> str:
    return f"{group}/{group}_{scan.key}{suffix}"


def _open(scan: ScanPage) -> tuple[Any, View, Storage, Path | None]:
    """Viewers disagree on EXIF, so a scan is turned upright, unless given segments lie on it as it is stored."""
    image = open_image(scan.path, scan.frame or 0)
    plain = image.mode in ("1", "L", "RGB") and not image.has_transparency_data and exif_orientation(image) == 1
    suffix = READ_EVERYWHERE.get(image.format or "") if plain and scan.frame is None else None
    storage = Storage(
        suffix, image.mode == "1", dpi_of(image), bool(image.format) or scan.path.suffix.lower() == ".pdf"
    )
    if beside := page_beside(scan.path, image, scan.xml):
        pcgts, sidecar = beside
        del image
        view = open_view(pcgts.Page, scan.path)
        if view.turn and pcgts.Page.orientation is None:
            pcgts.Page.orientation = view.turn
        return pcgts, view, storage._replace(is_plain_view=False), sidecar
    pixels = as_pixels(upright(image))
    return new_page("", pixels.shape[1], pixels.shape[0]), View(pixels), storage, None
