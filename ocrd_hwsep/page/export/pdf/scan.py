"""A scan as a PDF of one page. Its data is taken over as it is if PDF can hold it, and else stored without loss."""

import io
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import img2pdf
import numpy as np
import pikepdf
from PIL import ExifTags, Image

from ....images.load import dpi_of
from ....images.pdf_copy import copy_of_scan
from ...read.image import SIZE_TOLERANCE, load_pixels

DPI = (300, 300)  # for a scan that states none
HELD = {"JPEG": ("L", "RGB", "CMYK"), "JPEG2000": ("L", "RGB"), "PNG": ("1", "L", "RGB"), "TIFF": ("1",)}


class Original(NamedTuple):
    """The user's file, of which the workspace holds only the upright pixels."""

    path: Path
    frame: int


def scan_as_pdf(image: Path, size: tuple[int, int], original: Original | None) -> pikepdf.Pdf:
    """As a viewer shows it, the page is the image that PAGE's coordinates refer to."""
    if original and (pdf := _from_original(original)) is not None:
        return pdf
    dpi = None
    with suppress(Exception), Image.open(image) as header:  # real damage is named below
        dpi = dpi_of(header)
        if _is_held(header) and np.abs(np.subtract(header.size, size)).max() <= SIZE_TOLERANCE:
            return _wrapped(image.read_bytes(), dpi, img2pdf.Rotation.none)
    pixels, _ = load_pixels(image, *size)
    is_bitonal = pixels.ndim == 2 and np.isin(pixels, (0, 255)).all()
    Image.fromarray(pixels > 0 if is_bitonal else pixels).save(buffer := io.BytesIO(), "PNG", compress_level=3)
    return _wrapped(buffer.getvalue(), dpi, img2pdf.Rotation.none)


def _from_original(original: Original) -> pikepdf.Pdf | None:
    with suppress(Exception):  # such as for a mirrored photo; the workspace's copy will do
        if original.path.suffix.lower() == ".pdf":
            return copy_of_scan(*original)
        with Image.open(original.path) as header:
            if header.format in ("JPEG", "JPEG2000") and _is_held(header):
                return _wrapped(original.path.read_bytes(), dpi_of(header), img2pdf.Rotation.auto)
    return None


def _is_held(header: Image.Image) -> bool:
    is_turned_tiff = header.format == "TIFF" and header.getexif().get(ExifTags.Base.Orientation, 1) != 1
    return header.mode in HELD.get(header.format or "", ()) and not (header.has_transparency_data or is_turned_tiff)


def _wrapped(data: bytes, dpi: tuple[float, float] | None, rotation: img2pdf.Rotation) -> pikepdf.Pdf:
    layout = img2pdf.get_fixed_dpi_layout_fun(tuple(map(float, dpi or DPI)))
    options = {"engine": img2pdf.Engine.internal, "first_frame_only": True, "nodate": True}
    return pikepdf.open(io.BytesIO(img2pdf.convert(data, layout_fun=layout, rotation=rotation, **options)))
