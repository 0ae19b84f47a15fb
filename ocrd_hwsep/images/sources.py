"""The pages in what a Python caller gives: a path, bytes, a binary file, a PIL image or an array."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np
from PIL import Image

from ..errors import InputError
from .load import as_pixels, count_frames, open_image

ImageSource = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image | np.ndarray
Picture = Image.Image | np.ndarray


def is_source(value: Any) -> bool:
    return isinstance(value, str | os.PathLike | bytes | bytearray | memoryview | Picture) or hasattr(value, "read")


def page_of(source: ImageSource, page: int = 0) -> Picture:
    """`page` counts from 0."""
    if page < 0 or (page and isinstance(source, Picture)):
        raise InputError(f"there is no page {page}: pages count from 0, and an image in memory has one")
    if isinstance(source, Picture):
        return source
    with _as_file(source) as path:
        return open_image(path, page)


def pages_of(source: ImageSource) -> Iterator[Picture]:
    if isinstance(source, Picture):
        yield source
        return
    with _as_file(source) as path:
        for page in range(count_frames(path)):
            yield open_image(path, page)


def stored_pixels(source: ImageSource, page: int = 0) -> np.ndarray:
    """Those that a layout's polygons refer to."""
    return as_pixels(page_of(source, page))


@contextmanager
def _as_file(source: Any) -> Iterator[Path]:
    """The decoders take paths, so data goes through a file. Messages then call it what the caller would."""
    if isinstance(source, str | os.PathLike):
        yield Path(source)
        return
    name = str(getattr(source, "name", "the data"))
    data = _content(source) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        wanted = "a path, bytes, a file opened in binary mode, a PIL image or an array"
        raise InputError(f"an image is {wanted}, not {type(source).__name__}")
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "scan").write_bytes(data)
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from error


def _content(file: Any) -> Any:
    """From where the file stands. It stands there again afterwards, so that a crop can read it too."""
    if not isinstance(file.read(0), bytes):
        return None
    start = file.tell() if hasattr(file, "seekable") and file.seekable() else None
    data = file.read()
    if start is not None:
        file.seek(start)
    return data
