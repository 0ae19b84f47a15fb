"""Plates on disk. They are mapped rather than read, so that all nets in training share one copy."""

import mmap
import pickle
from collections.abc import Sequence
from pathlib import Path

from ...runtime.files import atomic_path
from ..pages import Source
from .targets import Plate, plate_of

ALIGNMENT = 64
LARGE = 4096  # bytes, from which an array stays on disk


def keep_plates(task: tuple[Path, Sequence[Source]]) -> None:
    """Write the pages' plates to a file: the large arrays, then the pickle, then where that begins."""
    path, sources = task
    spans: list[tuple[int, int]] = []
    with atomic_path(path) as draft, draft.open("wb") as file:

        def is_small(array: pickle.PickleBuffer) -> bool:
            if array.raw().nbytes < LARGE:
                return True
            file.write(bytes(-file.tell() % ALIGNMENT))
            spans.append((file.tell(), file.write(array.raw())))
            return False

        plates = pickle.dumps([plate_of(source) for source in sources], 5, buffer_callback=is_small)
        start = file.tell()
        file.write(pickle.dumps((spans, plates)) + start.to_bytes(8, "little"))


def kept_plates(path: Path) -> list[Plate]:
    with path.open("rb") as file:
        whole = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    spans, plates = pickle.loads(whole[int.from_bytes(whole[-8:], "little") : -8])
    return pickle.loads(plates, buffers=[whole[start : start + length] for start, length in spans])
