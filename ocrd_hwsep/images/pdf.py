"""A PDF page, drawn as a viewer shows it, and finely enough for all that is on it."""

import atexit
import math
import os
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2
import pypdfium2.raw as pdfium
from PIL import Image

from ..errors import InputError
from ..runtime.files import FileState, state_of
from .pdf_damage import check_image, drawn_images, mask_of
from .pixels import MAX_PIXELS, as_pixels

DPI = 300  # for what has no pixels of its own: text, paths and form fields
DRAWN_PIXELS = 50_000_000  # at most, for their sake: some pages are metres wide, because they count pixels as points
SCAN_SHARE = 0.25  # of the page; finer images that cover less are logos or figures
FILLED = 0.5  # of the page, that a scan covers at least
ROUNDING = 1.01  # the two resolutions of one scan may differ by this, since page sizes are rounded
SLACK = 1.0  # points, by which a rounded page may differ from its scan
INSET = 0.005  # points; pdfium rounds an image's place outwards, to whole pixels
KEPT_BYTES = 100_000_000  # about; pdfium keeps the data of every image that it has drawn, until the file is closed
WHITE = 0xFFFFFFFF

Size = tuple[int, int]


class Picture(NamedTuple):
    scale: float  # pixels a point
    share: float  # of the page
    is_fax: bool  # black and white, in oblong pixels
    whole: list[int] | None  # its columns and rows, if it is just the page


class _Document:
    """An open PDF. Finding a page walks through all those before it, but only once while the file is open."""

    def __init__(self, path: str | Path) -> None:
        with ExitStack() as stack:
            self.drawn = stack.enter_context(closing(pypdfium2.PdfDocument(stack.enter_context(open(path, "rb")))))
            self.drawn.init_forms()
            if self.drawn.formenv:
                pdfium.FPDF_RemoveFormFieldHighlight(self.drawn.formenv)
            self.listed: list[Any] = []
            with suppress(pikepdf.PdfError):  # pdfium may still draw a file that is too damaged for this
                self.listed = list(stack.enter_context(pikepdf.open(stack.enter_context(open(path, "rb")))).pages)
            weakref.finalize(self, stack.pop_all().close)
        self.reads_left = KEPT_BYTES * len(self.drawn) // os.path.getsize(path)

    def images(self, number: int) -> list[Any]:
        if len(self.listed) != len(self.drawn):
            return []
        return list(drawn_images(self.listed[number].obj, None, set()))


@lru_cache(maxsize=1)
def _opened(path: str | Path, state: FileState, process: int) -> _Document:
    """A forked process must not share the position in the file."""
    return _Document(path)


atexit.register(_opened.cache_clear)  # before pdfium shuts down, and complains of an open file


def count_pages(path: str | Path) -> int:
    with open(path, "rb") as file, closing(pypdfium2.PdfDocument(file)) as document:
        return len(document)


def read_page(path: str | Path, number: int) -> Image.Image:
    document = _opened(path, state_of(path), os.getpid())
    document.reads_left -= 1
    if document.reads_left < 0:
        _opened.cache_clear()
    if number >= len(document.drawn):
        raise InputError("the file has no such page")
    try:
        masks = _checked_masks(document.images(number))
    except InputError as error:
        raise InputError(f"page {number + 1}: {error}") from error
    with closing(document.drawn[number]) as page:
        return _draw(page, masks)


def scanned_page(path: str | Path, number: int) -> tuple[pikepdf.Page, bool] | None:
    """A page that a scan fills, and whether anything but images can be seen on it."""
    document = _opened(path, state_of(path), os.getpid())
    with closing(document.drawn[number]) as page:
        pictures, has_vectors = _content(page, {})
    is_scan = sum(picture.share for picture in pictures) >= FILLED and len(document.listed) == len(document.drawn)
    return (document.listed[number], has_vectors) if is_scan else None


def _draw(page: Any, masks: dict[Size, Size]) -> Image.Image:
    width, height = page.get_size()
    pictures, has_vectors = _content(page, masks)
    scale = _scale(width, height, pictures, has_vectors)
    columns, rows = (max(1, round(side * scale)) for side in (width, height))
    if whole := next((picture.whole for picture in pictures if picture.scale == scale and picture.whole), None):
        columns, rows = whole[:: -1 if page.get_rotation() % 180 else 1]

    # Without an alpha channel, the text of form fields gets coloured fringes, as for a screen.
    form = pdfium.FPDFBitmap_BGRA if page.formenv else pdfium.FPDFBitmap_BGR
    bitmap = pypdfium2.PdfBitmap.new_native(columns, rows, form)
    pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, columns, rows, WHITE)
    # A fax's rows are repeated rather than blended, so that it stays black and white.
    is_fax = bool(pictures) and all(picture.is_fax for picture in pictures)
    flags = pdfium.FPDF_ANNOT | pdfium.FPDF_RENDER_NO_SMOOTHIMAGE * is_fax
    pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, columns, rows, 0, flags)
    if page.formenv:
        pdfium.FPDF_FFLDraw(page.formenv, bitmap, page, 0, 0, columns, rows, 0, flags)
    image = Image.fromarray(as_pixels(bitmap.to_pil()))
    image.info["dpi"] = (72 * scale,) * 2
    return image


def _scale(width: float, height: float, pictures: list[Picture], has_vectors: bool) -> float:
    """Pixels a point: those of the scan, or of its finest layer, unless something on top of it needs more."""
    drawn = min(DPI / 72, math.sqrt(DRAWN_PIXELS / (width * height)))
    needs, covered = [drawn] * has_vectors, 0.0
    for picture in sorted(pictures, key=lambda picture: -picture.scale):
        covered += picture.share
        needs.append(picture.scale if covered >= SCAN_SHARE else min(picture.scale, drawn))
    if covered < FILLED:
        needs.append(drawn)
    largest = math.sqrt(MAX_PIXELS / (width * height)) - 1 / min(width, height)
    return min(max(needs), largest)


def _content(page: Any, masks: dict[Size, Size]) -> tuple[list[Picture], bool]:
    """The images on the page, and whether anything else can be seen."""
    pictures, has_vectors = [], False
    for item, placing in _placed(page):
        if item.type == pdfium.FPDF_PAGEOBJ_TEXT:  # OCR leaves invisible text on a scan
            has_vectors |= pdfium.FPDFTextObj_GetTextRenderMode(item) != pdfium.FPDF_TEXTRENDERMODE_INVISIBLE
        elif item.type != pdfium.FPDF_PAGEOBJ_IMAGE:
            has_vectors = True
        elif share := abs(np.linalg.det(placing)) / math.prod(page.get_size()):
            metadata = item.get_metadata()
            size = metadata.width, metadata.height
            pixels = np.maximum(size, masks.get(size, size)).tolist()
            coarse, fine = sorted(pixels / np.hypot(*placing.T))
            oblong = fine > ROUNDING * coarse
            scale = fine if oblong else math.sqrt(fine * coarse)
            whole = pixels if _snap_to_page(item, page) and not oblong else None
            pictures.append(Picture(scale, share, oblong and metadata.bits_per_pixel == 1, whole))
            is_stencil = metadata.colorspace == pdfium.FPDF_COLORSPACE_UNKNOWN
            if share > 0.98 and not (is_stencil or size in masks or pdfium.FPDFPageObj_HasTransparency(item)):
                has_vectors = False  # … or text beneath it
    return pictures, has_vectors or _has_annotations(page)


def _snap_to_page(image: Any, page: Any) -> bool:
    """Let an image fill the page exactly, if it does but for rounding. A part of a pixel would blur all of it."""
    a, b, c, d, x, y = image.get_matrix().get()
    left, bottom, right, top = page.get_bbox()
    if image.level or b or c or np.abs(np.subtract((x, y, x + a, y + d), (left, bottom, right, top))).max() > SLACK:
        return False
    left, bottom, right, top = left + INSET, bottom + INSET, right - INSET, top - INSET
    image.set_matrix(pypdfium2.PdfMatrix(right - left, 0, 0, top - bottom, left, bottom))
    return True


def _placed(page: Any) -> Iterator[tuple[Any, np.ndarray]]:
    """What is drawn, in order and from inside Form XObjects too, with the matrix that sizes and turns it."""
    placings = {-1: np.eye(2)}
    for item in page.get_objects(max_depth=15):
        placing = placings[item.level - 1]
        if item.type in (pdfium.FPDF_PAGEOBJ_FORM, pdfium.FPDF_PAGEOBJ_IMAGE):
            placing = placings[item.level] = np.reshape(item.get_matrix().get()[:4], (2, 2)) @ placing
        if item.type != pdfium.FPDF_PAGEOBJ_FORM:
            yield item, placing


def _has_annotations(page: Any) -> bool:
    """Form fields, ink, stamps and the like. Links draw nothing to read."""
    kinds = set()
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, index)
        kinds.add(pdfium.FPDFAnnot_GetSubtype(annotation))
        pdfium.FPDFPage_CloseAnnot(annotation)
    return bool(kinds - {pdfium.FPDF_ANNOT_LINK, pdfium.FPDF_ANNOT_POPUP})


def _checked_masks(images: list[Any]) -> dict[Size, Size]:
    """From the size of each masked image to that of its mask, which pdfium does not tell. Damage raises an error."""
    masks: dict[Size, Size] = {}
    for image in images:
        check_image(image)
        if (mask := mask_of(image)) is not None:
            check_image(mask)
            masks[_size(image)] = max(masks.get(_size(image), (0, 0)), _size(mask))
    return masks


def _size(image: Any) -> Size:
    return int(image.get("/Width", 0)), int(image.get("/Height", 0))
