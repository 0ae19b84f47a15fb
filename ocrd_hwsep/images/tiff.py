"""TIFF. tifffile lists the pages and decodes the deep and the odd ones; Pillow knows the fax and JPEG variants best."""

import io
import logging
import struct
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageOps
from tifffile import EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, RESUNIT, TiffFile, TiffPage

from ..errors import InputError
from ..runtime.files import FileState, state_of
from .pixels import as_pixels, check_size, eight_bits

CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
MAX_SAMPLES = 8  # a pixel

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # what matters becomes an InputError, which names the file


class _FromFrame(io.FileIO):
    """A TIFF whose header points to one of its frames. Pillow would walk through all the frames before that."""

    def __init__(self, path: str | Path, page: Any) -> None:
        super().__init__(path)
        form = page.parent.tiff
        self.header = super().read(form.offsetsize) + struct.pack(form.offsetformat, page.offset)

    def read(self, size: int | None = -1) -> bytes:
        start, data = self.tell(), super().read(size)
        patch = self.header[start : start + len(data)]
        return patch + data[len(patch) :]


def count_pages(path: str | Path) -> int:
    return len(_places(path, state_of(path)))


def read_page(path: str | Path, number: int) -> Image.Image:
    """Upright, as Pillow and so OCR-D read a TIFF with an Orientation tag."""
    places = _places(path, state_of(path))
    if number >= len(places):
        raise InputError("the file has no such page")
    index, offset = places[number]
    with TiffFile(path) as tiff:
        tiff.filehandle.seek(offset)
        page = TiffPage(tiff, index)
        check_size(page.imagewidth, page.imagelength)
        return (_suits_pillow(page) and _by_pillow(path, page)) or _by_tifffile(page)


@lru_cache(maxsize=1)
def _places(path: str | Path, state: FileState) -> list[tuple[int, int]]:
    """The index and the offset of each page's frame."""
    with TiffFile(path) as tiff:
        return [(page.index, page.offset) for page in _pages(tiff)]


def _pages(tiff: Any) -> list[Any]:
    """The frames that are pages, rather than thumbnails, pyramid levels or masks of another."""
    frames = list(tiff.pages)
    # tifffile stops without an error where the chain of frames breaks.
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    link = tiff.filehandle.read(tiff.tiff.offsetsize).ljust(tiff.tiff.offsetsize, b"\0")
    if not frames or struct.unpack(tiff.tiff.offsetformat, link)[0] not in {0, *(frame.offset for frame in frames)}:
        raise InputError("its list of pages is damaged or cut off")
    pages = [frame for frame in frames if not (frame.is_reduced or frame.is_mask)]
    return pages or [max(frames, key=lambda frame: frame.imagewidth)]


def _suits_pillow(page: Any) -> bool:
    planes = page.planarconfig == PLANARCONFIG.SEPARATE and page.samplesperpixel > 1
    return page.dtype in (bool, np.uint8) and (not planes or page.photometric not in CHANNELS)


def _by_pillow(path: str | Path, page: Any) -> Image.Image | None:
    """None for a layout or a compression that it lacks, and for damage, which tifffile then names."""
    # Given a name, Pillow maps an uncompressed file into memory, and scrambles it if it lies on its side.
    with _FromFrame(path, page) as file:
        try:
            image = Image.open(file, formats=["TIFF"])
            image.load()
        except (OSError, SyntaxError, KeyError, ValueError):
            return None
    if page.index or _orientation(page) != 1:
        image.format = None
    return image


def _by_tifffile(page: Any) -> Image.Image:
    channels = CHANNELS.get(page.photometric, 0)
    if not 0 < channels <= page.samplesperpixel <= MAX_SAMPLES or page.imagedepth > 1:
        kind = getattr(page.photometric, "name", page.photometric)
        raise InputError(f"a TIFF of the kind {kind} with {page.samplesperpixel} samples a pixel cannot be read")
    if any(offset + size > page.parent.filehandle.size for offset, size in zip(page.dataoffsets, page.databytecounts)):
        raise InputError("its pixels are cut off")
    samples = np.moveaxis(page.asarray(squeeze=False, maxworkers=1)[:, 0], 0, -1)
    samples = samples.reshape(page.imagelength, page.imagewidth, -1)
    pixels = _colours(page, samples[..., :channels])
    for extra, meaning in zip(range(channels, page.samplesperpixel), page.extrasamples):
        if meaning == EXTRASAMPLE.UNASSALPHA:
            pixels = as_pixels(np.dstack([pixels, _scaled(page, samples[..., extra])]))
        elif meaning == EXTRASAMPLE.ASSOCALPHA:  # the colours are already multiplied by it
            pixels = np.minimum(np.atleast_3d(pixels), alpha := _scaled(page, samples[..., extra, None])) + ~alpha
    image = Image.fromarray(as_pixels(pixels))
    image.getexif()[ExifTags.Base.Orientation] = _orientation(page)
    ImageOps.exif_transpose(image, in_place=True)
    if page.resolutionunit != RESUNIT.NONE:
        with suppress(ArithmeticError, TypeError, ValueError):
            image.info["dpi"] = page.get_resolution(RESUNIT.INCH)
    return image


def _colours(page: Any, samples: np.ndarray) -> np.ndarray:
    if page.photometric == PHOTOMETRIC.PALETTE:
        return eight_bits(page.colormap.T)[samples[..., 0].astype(np.uint16)]
    if page.photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags:
        return ~_inks(page, samples)
    if page.photometric == PHOTOMETRIC.SEPARATED:
        return as_pixels(Image.frombytes("CMYK", samples.shape[1::-1], _inks(page, samples).tobytes()))
    if page.photometric == PHOTOMETRIC.CIELAB:
        high_bytes = (samples >> (page.bitspersample - 8)).astype(np.uint8)
        return as_pixels(Image.frombytes("LAB", samples.shape[1::-1], high_bytes.tobytes()))
    return _scaled(page, samples)


def _scaled(page: Any, samples: np.ndarray) -> np.ndarray:
    return eight_bits(samples, page.bitspersample if page.bitspersample < 8 else None)


def _inks(page: Any, samples: np.ndarray) -> np.ndarray:
    """Where values count ink, low ones may mean a blank page rather than few bits. Paper is not mostly dark."""
    inks = _scaled(page, samples)
    if samples.dtype.kind == "u" and np.median(inks[::8, ::8].max(axis=2)) > 127:
        return eight_bits(samples, page.bitspersample)
    return inks


def _orientation(page: Any) -> int:
    orientation = page.tags.valueof(ExifTags.Base.Orientation)
    return int(orientation) if orientation in range(1, 9) else 1
