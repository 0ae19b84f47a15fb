"""Any image file, of any mode and depth, to 8-bit grey or RGB pixels."""

import math
import struct
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ..errors import InputError
from ..layout import Layout

MAX_PIXELS = 400_000_000
SUFFIXES = {".tif", ".tiff", ".jpg", ".jpeg", ".png", ".pdf", ".jp2", ".j2k", ".jpf", ".jpx"}
SUFFIXES |= {".avif", ".bmp", ".gif", ".pbm", ".pgm", ".pnm", ".ppm", ".webp"}
PDF_DPI = 300  # for a PDF page that is not just one scan
STRIP_PIXELS = 1 << 18  # converting strip by strip needs no second copy of the image, and stays in the cache
DECODING_ERRORS = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, KeyError, struct.error)

if Image.MAX_IMAGE_PIXELS:  # Pillow's own limit would refuse a large map
    Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, MAX_PIXELS)


def count_frames(path: str | Path) -> int:
    """The number of pages in a TIFF or PDF; 1 for other images, whose further frames are previews or animation."""
    with _reading(path):
        if is_pdf(path):
            with _open_pdf(path) as document:
                return len(document)
        with Image.open(path) as image:
            return len(_tiff_pages(image)) if image.format == "TIFF" else 1


def open_image(path: str | Path, frame: int = 0) -> Image.Image:
    """One page of an image file or PDF, fully read, in the frame that OCR-D's coordinates refer to."""
    with _reading(path):
        if is_pdf(path):
            return _render_pdf(path, frame)
        with Image.open(path) as image:
            if frame:
                frame = _tiff_pages(image)[frame]
                image.seek(frame)
            check_size(*image.size)
            deep_colour = image.mode == "RGB" and any(";16" in str(tile[3]) for tile in image.tile)
            image.load()
        # Pillow keeps only the high byte of 48-bit colour, which is nearly empty if the scanner gave 12 bits.
        if deep_colour and max(high for _, high in image.getextrema()) < 64:  # type: ignore[misc]
            read, frames = cv2.imreadmulti(str(path), frame, 1, flags=cv2.IMREAD_UNCHANGED)
            if read and frames[0].shape[1::-1] == image.size:
                return Image.fromarray(as_pixels(frames[0][..., 2::-1]))
        return image


def as_pixels(image: Image.Image | np.ndarray) -> np.ndarray:
    """uint8 pixels: rows by columns for an image without colour, else RGB. What is transparent becomes white."""
    if isinstance(image, np.ndarray):
        pixels = _array_pixels(image)
    else:
        check_size(*image.size)
        deep = image.mode == "F" or image.mode.startswith("I")
        pixels = _eight_bits(np.asarray(image)) if deep else _image_pixels(image)
    if pixels.ndim == 3 and all(_is_grey(pixels[rows]) for rows in _strips(*pixels.shape[:2])):
        pixels = pixels[..., 0]
    return np.ascontiguousarray(pixels)


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"{width} x {height} pixels is above the limit of {MAX_PIXELS // 10**6} megapixels")
    if not width or not height:
        raise InputError("the image has no pixels")


def is_pdf(path: str | Path) -> bool:
    with open(path, "rb") as file:
        start = file.read(1024)
    return start.startswith(b"%PDF-") or (b"%PDF-" in start and Path(path).suffix.lower() == ".pdf")


def exif_orientation(image: Image.Image) -> int:
    """How the pixels lie, by EXIF's numbers: 1 is upright. Pillow has already turned a TIFF when it reads it."""
    try:
        orientation = 1 if image.format == "TIFF" else image.getexif().get(ExifTags.Base.Orientation)
    except DECODING_ERRORS:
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

    for segment in (*layout.regions, *layout.lines(), *layout.words()):
        segment.polygon = move(segment.polygon)
    for line in layout.lines():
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
    except IndexError as error:
        raise InputError(f"{path}: the file has no such page") from error
    except DECODING_ERRORS as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or f'cannot be read: {error}'}") from error


def _tiff_pages(image: Any) -> list[int]:
    """The frames that are pages, rather than previews or masks of another."""
    pages = [0]
    try:
        for frame in range(1, image.n_frames if image.format == "TIFF" else 1):
            image.seek(frame)
            if not image.tag_v2.get(ExifTags.Base.NewSubfileType, 0) & 0b101:
                pages.append(frame)
    except DECODING_ERRORS as error:
        raise InputError(f"its list of pages is damaged or cut off ({error})") from error
    return pages


def _open_pdf(path: str | Path) -> Any:
    import pypdfium2  # slow to import, and needed for nothing else

    return closing(pypdfium2.PdfDocument(str(path)))


def _render_pdf(path: str | Path, frame: int) -> Image.Image:
    """A page that is one scan keeps its pixels; any other is drawn at `PDF_DPI`."""
    with _open_pdf(path) as document:
        if frame >= len(document):
            raise IndexError(frame)
        page = document[frame]
        width, height = page.get_size()
        scale = PDF_DPI / 72
        pictures = [item for item in page.get_objects(max_depth=1) if hasattr(item, "get_bitmap")]
        if len(pictures) == 1:
            matrix, metadata = pictures[0].get_matrix(), pictures[0].get_metadata()
            area = abs(matrix.a * matrix.d - matrix.b * matrix.c)
            if area > width * height / 2:
                scale = math.sqrt(metadata.width * metadata.height / area)
        columns, rows = round(width * scale), round(height * scale)
        check_size(columns, rows)
        # pdfium rounds the size up, and one pixel more would blur the whole scan.
        bitmap = page.render(scale=min((columns - 0.01) / width, (rows - 0.01) / height))
        image = Image.fromarray(as_pixels(bitmap.to_pil()))
        image.info["dpi"] = (72 * scale,) * 2
        return image


def _strips(height: int, width: int) -> Iterator[slice]:
    step = max(1, STRIP_PIXELS // width)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def _is_grey(pixels: np.ndarray) -> bool:
    first, *others = cv2.split(pixels)
    return all(np.array_equal(first, other) for other in others)


def _image_pixels(image: Image.Image) -> np.ndarray:
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    pixels = np.empty((image.height, image.width) + ((3,) if mode == "RGB" else ()), np.uint8)
    for rows in _strips(image.height, image.width):
        strip = image.crop((0, rows.start, image.width, rows.stop))
        if image.has_transparency_data:
            layer = strip.convert(mode + "A")
            strip = Image.new(mode, strip.size, "white")
            strip.paste(layer.convert(mode), mask=layer.getchannel("A"))
        pixels[rows] = np.asarray(strip if strip.mode == mode else strip.convert(mode))
    return pixels


def _array_pixels(array: np.ndarray) -> np.ndarray:
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or not 1 <= channels <= 4 or array.dtype.kind not in "buif":
        raise InputError(
            f"an image is an array of numbers, rows by columns with up to 4 channels, not {array.dtype} {array.shape}"
        )
    check_size(array.shape[1], array.shape[0])
    if channels in (2, 4):
        layers = np.dstack([_eight_bits(array[..., :-1]), _eight_bits(array[..., -1])])
        return _image_pixels(Image.fromarray(layers))
    return _eight_bits(array)


def _eight_bits(array: np.ndarray) -> np.ndarray:
    """Scale from the depth that the values really use: scanners put 10, 12 or 14 bits into 16."""
    if array.dtype == np.uint8:
        return array
    strips = list(_strips(*array.shape[:2]))
    finite = (np.nan_to_num(array[rows], posinf=0, neginf=0) for rows in strips)
    extremes = [float(value) for strip in finite for value in (strip.min(), strip.max())]
    black = min(0, *extremes)
    span = max(extremes) - black
    bits = max(8, 2 * math.ceil(int(span).bit_length() / 2))
    white = 1 if span < 2 else 2**bits - 1
    pixels = np.empty(array.shape, np.uint8)
    for rows in strips:
        scaled = (array[rows].astype(np.float32) - black) * (255 / white)
        pixels[rows] = np.nan_to_num(scaled, nan=255).clip(0, 255).round()
    return pixels
