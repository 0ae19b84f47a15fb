"""What a result folder records of each page that is done, and the names and volumes that follow from that."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..images.folders import STATE, natural
from ..page.corrections import Entry
from ..runtime.file_names import digest, printable
from .find import Canvas, page_name
from .iiif.fetch import is_url

IMAGES, CLASSIFIED, TEXT = "OCR-D-IMG", "OCR-D-CLS", "OCR-D-TEXT"


class Reading(NamedTuple):
    """How a page got its text."""

    path: str  # of the page with the text
    stamp: str  # of the recognisers
    corrections: list[str]  # the keys of those that it holds


class Record(NamedTuple):
    """Written last, to say that a page is done."""

    source: str
    frame: int | None
    stamp: str  # of all that the result depends on
    paths: list[str]  # in the workspace
    unused: Sequence[str] = ()  # XML files that are named like the scan, but gave it no segments
    canvas: Canvas | None = None
    original: list[int] | None = None  # the size and time of the source, if the workspace holds only its pixels
    reading: Reading | None = None

    def has_original(self) -> bool:
        """Whether that is still as it was."""
        return bool(self.original) and os.path.isfile(self.source) and size_and_time(self.source) == self.original


def size_and_time(path: str | Path) -> list[int]:
    stat = os.stat(path)
    return [stat.st_size, stat.st_mtime_ns]


def routing_in(said: Entry | None) -> dict[str, Entry]:
    """The corrections that change what a recogniser gets, each after a key."""
    changes = (segment for segment in (said["segments"] if said else []) if not segment.get("confirmed"))
    return {digest(str([each.get(name) for name in ("class", "points", "drawn", "word")])): each for each in changes}


def read_record(path: Path) -> Record | None:
    """None unless the page is done and its files are still there."""
    try:
        record = Record(**json.loads(path.read_bytes()))
        record = record._replace(canvas=record.canvas and Canvas(*record.canvas))
        record = record._replace(reading=record.reading and Reading(*record.reading))
    except (OSError, TypeError, ValueError):
        return None
    workspace = path.parents[1]
    if record.reading and not (workspace / record.reading.path).exists():
        record = record._replace(reading=None)
    return record if all(os.path.isfile(os.path.join(workspace, each)) for each in record.paths) else None


def read_records(workspace: Path) -> list[Record]:
    """In page order."""
    records = [record for path in (workspace / STATE).glob("[!.]*.json") if (record := read_record(path))]
    return sorted(records, key=lambda record: (natural(record.source), record.source, record.frame or 0))


def names_and_volumes(records: Sequence[Record]) -> list[tuple[str, str]]:
    """A file is named by its path below the folder that all files share, and a manifest on the web by its title."""
    titles = {record.source: record.canvas.title for record in records if record.canvas and is_url(record.source)}
    uses = Counter(titles.values())
    files = {
        source: title if uses[title] == 1 else f"{title} ({digest(source, 6)})" for source, title in titles.items()
    }
    folders = {os.path.dirname(record.source) for record in records if record.source not in titles}
    top = os.path.commonpath(folders) if folders else ""
    named = []
    for record in records:
        file = files.get(record.source) or record.source.removeprefix(top).lstrip(os.sep)
        volume = file if record.frame is not None else os.path.dirname(file) or os.path.basename(top) or top
        named.append((printable(page_name(file, record.frame)), printable(volume)))
    return named
