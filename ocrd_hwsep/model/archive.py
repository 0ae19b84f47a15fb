"""Reading an .npz that anyone may have written: sizes are checked before anything is unpacked or allocated."""

import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from ..errors import InputError

MOST_BYTES = 256 << 20  # packed or unpacked
MOST_ARRAYS = 1000
ZIP_MAGIC, END_MAGIC, ZIP64_MAGIC = b"PK\x03\x04", b"PK\x05\x06", b"PK\x06\x07"
LONGEST_END = 1 << 17  # the last records of an archive, with its comment
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, SyntaxError, TokenError


@contextmanager
def open_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """Raises `InputError` with the cause, but without the path, also for damage that shows only while reading."""
    if not path.is_file():
        raise InputError("a folder, not a model file" if path.is_dir() else "no such model file")
    try:
        with path.open("rb") as file:
            if (size := path.stat().st_size) > MOST_BYTES:
                raise InputError(f"too large for a model file: {size >> 20} MB, and the limit is {MOST_BYTES >> 20} MB")
            if file.read(len(ZIP_MAGIC)) != ZIP_MAGIC:
                raise InputError("not a model file: it is " + ("no .npz archive" if size else "empty"))
            file.seek(max(0, size - LONGEST_END))
            _check_end(file.read())
            with zipfile.ZipFile(file) as archive:
                _check_sizes(archive.infolist())
                yield archive
    except InputError:
        raise
    except PermissionError as error:
        raise InputError("no permission to read the model file") from error
    except _DAMAGE as error:
        raise InputError(f"the model file is damaged: {error}") from error


def _check_end(tail: bytes) -> None:
    """Opening an archive parses its whole directory, so the record at its end must promise a short one."""
    before, found, record = tail.rpartition(END_MAGIC)
    if not found or len(record) < 18:
        raise InputError("the model file is truncated: the end of its archive is missing")
    if int.from_bytes(record[8:12], "little") > 200 * MOST_ARRAYS or before[-20:].startswith(ZIP64_MAGIC):
        raise InputError(f"too large for a model file: the limit is {MOST_ARRAYS} arrays")


def _check_sizes(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > MOST_ARRAYS:
        raise InputError(f"too large for a model file: {len(members)} arrays, and the limit is {MOST_ARRAYS}")
    if (size := sum(member.file_size for member in members)) > MOST_BYTES:
        raise InputError(
            f"too large for a model file: {size >> 20} MB unpacked, and the limit is {MOST_BYTES >> 20} MB"
        )
    # Only with these two does zipfile stop unpacking at the size that a member declares.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("not a model file: it is not compressed as an .npz is")


def read_array(archive: zipfile.ZipFile, member: str) -> np.ndarray:
    with archive.open(member) as file:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "biuf":
            raise InputError(f"not a model file: {member} holds other things than numbers")
        size = math.prod(shape) * dtype.itemsize
        if size != archive.getinfo(member).file_size - file.tell() or max(shape, default=0) > MOST_BYTES:
            raise InputError(f"the model file is damaged: {member} is not of the size that it declares")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)
