"""Any image file or PDF to its pages. Pillow reads what it reads right; the modules beside this one read the rest."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ..errors import InputError
from ..layout import Layout
from .deep import decode_deep
from .pixels import MAX_PIXELS, check_size
from .pixels import as_pixels as as_pixels

SUFFIXES = {".tif", ".tiff", ".btf", ".ptif", ".pdf", ".jpg", ".jpeg", ".jpe", ".jfif", ".png"}
SUFFIXES |= {".jp2", ".j2k", ".j2c", ".jpc", ".jpf", ".jpx", ".heic", ".heif", ".hif"}
SUFFIXES |= {".avif", ".bmp", ".gif", ".pbm", ".pgm", ".pnm", ".ppm", ".webp"}
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")
CLOCKWISE_TURN = {3: 180, 4: 180, 5: 90, 6: 90, 7: -90, 8: -90}  # that makes each EXIF orientation upright

if Image.MAX_IMAGE_PIXELS:  # Pillow's own limit would refuse a large map
    Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, MAX_PIXELS)


def count_frames(path: str | Path) -> int:
    """The number of pages in a TIFF or PDF; 1 for other images, whose further frames are previews or animation."""
    with _reading(path):
        if reader := _reader_of_pages(path):
            return reader.count_pages(path)
        with _open(path):
            return 1


def open_image(path: str | Path, frame: int = 0) -> Image.Image:
    """One page of an image file or PDF, fully read, in the frame that OCR-D's coordinates refer to.

    It has a `format` only if other programs can be trusted to read the same from the file.
    """
    with _reading(path):
        if reader := _reader_of_pages(path):
            return reader.read_page(path, frame)
        if frame:
            raise InputError("the file has no such page")
        with _open(path) as image:
            check_size(*image.size)
            if deep := decode_deep(image, path):
                return deep
            image.load()
            return image


def dpi_of(image: Image.Image) -> tuple[float, float] | None:
    """None if the file states none, or nonsense."""
    dpi = image.info.get("dpi")
    return dpi if dpi and all(1 < value < 100_000 for value in dpi) else None


def exif_orientation(image: Image.Image) -> int:
    """How the pixels lie, by EXIF's numbers: 1 is upright. Pillow has already turned a TIFF when it reads it."""
    try:
        orientation = 1 if image.format == "TIFF" else image.getexif().get(ExifTags.Base.Orientation)
    except Exception:  # damaged EXIF
        return 1
    return int(orientation) if orientation in range(1, 9) else 1  # type: ignore[arg-type]


def upright(image: Image.Image) -> Image.Image:
    """The image as a viewer shows it."""
    return image if exif_orientation(image) == 1 else ImageOps.exif_transpose(image)


def as_stored(layout: Layout, image: Image.Image) -> Layout:
    """Move a layout that was found on `upright(image)` onto the pixels of `image`, in place."""
    orientation = exif_orientation(image)
    if orientation == 1:
        return layout
    mirrored = orientation in (2, 3, 7, 8), orientation in (3, 4, 6, 7)

    def move(points: np.ndarray) -> np.ndarray:
        points = points[:, ::-1] if orientation > 4 else points
        return np.where(mirrored, np.subtract(image.size, 1) - points, points)

    regions = [*layout.regions, *layout.missed]
    lines = [line for region in regions for line in region.lines]
    words = [word for line in lines for word in line.words]
    outlined: list[Any] = [*regions, *lines, *words, *layout.marks, *layout.pictures]
    for each in outlined:
        each.polygon = move(each.polygon)
    turned: list[Any] = [layout, *(region for region in regions if region.orientation is not None)]
    for each in turned if orientation in CLOCKWISE_TURN else ():
        each.orientation = 180 - (180 - (each.orientation or 0) - CLOCKWISE_TURN[orientation]) % 360
    for line in lines:
        line.baseline = None if line.baseline is None else move(line.baseline)
    layout.width, layout.height = image.size
    return layout


@contextmanager
def _reading(path: str | Path) -> Iterator[None]:
    """Turn whatever a decoder raises into one message that names the file."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")  # about metadata and size, and naming no file
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except Image.DecompressionBombError as error:
        raise InputError(f"{path}: the image is above the limit of {MAX_PIXELS // 10**6} megapixels") from error
    except UnidentifiedImageError as error:
        cause = "not an image, or one with a damaged header" if Path(path).stat().st_size else "the file is empty"
        raise InputError(f"{path}: {cause}") from error
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or f'cannot be read: {error}'}") from error


def _start(path: str | Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(1024)


def _reader_of_pages(path: str | Path) -> Any:
    """The module for a format that can hold several pages. Each is slow to import, and needed for nothing else."""
    start = _start(path)
    if start.startswith(b"%PDF-") or (b"%PDF-" in start and Path(path).suffix.lower() == ".pdf"):
        from . import pdf

        return pdf
    if start.startswith(TIFF_MARKS):
        from . import tiff

        return tiff
    return None


def _open(path: str | Path) -> Image.Image:
    start = _start(path)
    if start[4:8] == b"ftyp" and any(brand in start[8:48] for brand in HEIC_BRANDS):
        try:
            from pillow_heif import register_heif_opener
        except ImportError as error:
            raise InputError(
                "HEIC needs the extra 'heic': pip install '.[heic]' in the project's folder, or pip install pillow-heif"
            ) from error
        register_heif_opener()
    return Image.open(path)
