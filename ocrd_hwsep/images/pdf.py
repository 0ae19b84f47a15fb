"""A PDF page, drawn as a viewer shows it, and finely enough for all that is on it."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2
import pypdfium2.raw as pdfium
from PIL import Image

from ..errors import InputError
from .pixels import MAX_PIXELS, as_pixels

DPI = 300  # for what has no pixels of its own: text, paths and form fields
DRAWN_PIXELS = 50_000_000  # at most, for their sake: some pages are metres wide, because they count pixels as points
SCAN_SHARE = 0.25  # of the page; finer images that cover less are logos or figures
ROUNDING = 1.01  # the two resolutions of one scan may differ by this, since page sizes are rounded

Size = tuple[int, int]


class Picture(NamedTuple):
    scale: float  # pixels a point
    share: float  # of the page
    is_fax: bool  # black and white, in oblong pixels


def count_pages(path: str | Path) -> int:
    with open(path, "rb") as file, closing(pypdfium2.PdfDocument(file)) as document:
        return len(document)


def read_page(path: str | Path, number: int) -> Image.Image:
    with open(path, "rb") as file, closing(pypdfium2.PdfDocument(file)) as document:
        document.init_forms()
        if document.formenv:
            pdfium.FPDF_RemoveFormFieldHighlight(document.formenv)
        if number >= len(document):
            raise InputError("the file has no such page")
        page = document[number]
        width, height = page.get_size()
        pictures, has_vectors = _content(page, _masks(path, number))
        scale = _scale(width, height, pictures, has_vectors)
        columns, rows = (max(1, round(side * scale)) for side in (width, height))
        # pdfium rounds the size up, and one pixel more would blur the whole scan.
        exact = min((columns - 0.01) / width, (rows - 0.01) / height)
        bitmap = page.render(
            scale=exact,
            # A fax's rows are repeated rather than blended, so that it stays black and white.
            no_smoothimage=bool(pictures) and all(picture.is_fax for picture in pictures),
            # Without an alpha channel, the text of form fields gets coloured fringes, as for a screen.
            force_bitmap_format=pdfium.FPDFBitmap_BGRA if document.formenv else None,
        )
        image = Image.fromarray(as_pixels(bitmap.to_pil()))
        image.info["dpi"] = (72 * scale,) * 2
        return image


def _scale(width: float, height: float, pictures: list[Picture], has_vectors: bool) -> float:
    """Pixels a point: those of the scan, or of its finest layer, unless something on top of it needs more."""
    drawn = min(DPI / 72, math.sqrt(DRAWN_PIXELS / (width * height)))
    needs, covered = [drawn] * has_vectors, 0.0
    for picture in sorted(pictures, reverse=True):
        covered += picture.share
        needs.append(picture.scale if covered >= SCAN_SHARE else min(picture.scale, drawn))
    if covered < 0.5:  # no scan fills the page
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
            coarse, fine = sorted(np.maximum(size, masks.get(size, size)) / np.hypot(*placing.T))
            oblong = fine > ROUNDING * coarse
            scale = fine if oblong else math.sqrt(fine * coarse)
            pictures.append(Picture(scale, share, oblong and metadata.bits_per_pixel == 1))
            is_stencil = metadata.colorspace == pdfium.FPDF_COLORSPACE_UNKNOWN
            if share > 0.98 and not (is_stencil or size in masks or pdfium.FPDFPageObj_HasTransparency(item)):
                has_vectors = False  # … or text beneath it
    return pictures, has_vectors or _has_annotations(page)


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


def _masks(path: str | Path, number: int) -> dict[Size, Size]:
    """From the size of each masked image to that of its mask, which pdfium does not tell."""
    masks: dict[Size, Size] = {}
    # pdfium may still draw a file that is too damaged for this.
    with suppress(Exception), open(path, "rb") as file, pikepdf.open(file) as document:
        for item in _xobjects(document.pages[number].obj, set()):
            if (mask := item.get("/SMask", item.get("/Mask"))) is not None:
                masks[_size(item)] = max(masks.get(_size(item), (0, 0)), _size(mask))
    return masks


def _xobjects(holder: Any, seen: set[tuple[int, int]]) -> Iterator[Any]:
    for name in ("/Resources", "/XObject"):
        if not isinstance(holder := holder.get(name), pikepdf.Dictionary):
            return
    for _, item in holder.items():
        if isinstance(item, pikepdf.Stream) and item.objgen not in seen:
            seen.add(item.objgen)
            yield item
            yield from _xobjects(item, seen)


def _size(item: Any) -> Size:
    """A mask can also be a range of colours, which has no size."""
    return (int(item.get("/Width", 0)), int(item.get("/Height", 0))) if isinstance(item, pikepdf.Stream) else (0, 0)
