"""Commands that write the same folder or file take turns."""

import fcntl
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .file_names import printable

_held: set[tuple[int, Path]] = set()  # with the thread that holds it


@contextmanager
def locked(folder: Path, name: str = "") -> Iterator[None]:
    """Lock a folder, or the file of that name in it. The system frees the lock of a process that was killed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder.resolve() / name
    if (holder := (threading.get_ident(), path)) in _held:
        yield
        return
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT if name else os.O_RDONLY, 0o666)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print(f"Waiting for another command that writes to {printable(str(folder))}", file=sys.stderr, flush=True)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        _held.add(holder)
        yield
    finally:
        _held.discard(holder)
        os.close(descriptor)
