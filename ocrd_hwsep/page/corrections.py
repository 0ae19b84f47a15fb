"""The corrections file that the report saves, and in which a workspace keeps its corrections."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np

from ..errors import InputError
from ..layout import CLASSES, MARKS
from ..runtime.file_names import fingerprint, printable
from ..runtime.files import atomic_path
from .geometry import parse_points, to_points

FORMAT, VERSION = "hwsep-corrections", 2  # 2 added marks and drawn boxes. What came later is optional
MAX_BYTES = 200_000_000
TEXT, FLAG = (str, type(None)), (bool, int, type(None))
PAGE_TYPES = {"name": (str, int), "image": str, "page_xml": str, "scan": str, "key": TEXT}
PAGE_TYPES |= {"segments": list, "withdrawn": list, "texts": list, "checked": FLAG, "time": TEXT}
SEGMENT_TYPES = {"id": (*TEXT, int), "class": TEXT, "was": TEXT, "points": str, "time": TEXT, "act": TEXT}
SEGMENT_TYPES |= {"confirmed": FLAG, "drawn": FLAG, "word": FLAG, "text": TEXT}
LISTS = ("segments", "withdrawn", "texts")  # of a page

Entry = dict[str, Any]  # a page or a segment, as the file has it


@dataclass(frozen=True, eq=False)
class Correction:
    """What someone said of an outline. `kind` is "noise" for what was struck out."""

    id: str | None
    kind: str
    polygon: np.ndarray
    of_mark: bool = False  # and not of text
    drawn: bool = False  # round what the model missed
    confirmed: bool = False  # the model had said so too
    was: str | None = None  # what the model had said
    of_word: bool = False  # and not of its line
    time: str = ""  # sorts as text; the empty one is the earliest
    text: str = ""  # that was read there; it then says nothing of the class


@dataclass(frozen=True, eq=False)
class PageCorrections:
    name: str
    workspace: Path
    image: Path
    annotation: Path
    scan: str  # the image's fingerprint
    checked: bool  # someone has looked at the whole page
    corrections: list[Correction]


def corrected_pages(path: Path, workspace: Path | None = None) -> list[PageCorrections]:
    """The pages of a corrections file, wherever it was saved. They are looked for in `workspace`, if that is given."""
    pages = [
        PageCorrections(
            entry["name"],
            folder,
            folder / entry["image"],
            folder / entry["page_xml"],
            entry["scan"],
            entry["checked"],
            corrections_in(entry),
        )
        for folder, entry in located_entries(read_corrections(path), path, workspace)
        if entry["segments"]
    ]
    if not pages:
        raise InputError(f"{path}: the file holds no corrections")
    return pages


def located_entries(saved: Entry, path: Path, workspace: Path | None = None) -> list[tuple[Path, Entry]]:
    """Each page that says anything, after its workspace. A file that lies in a workspace belongs to that one."""
    with _reading(path):
        _check_types(saved, {"workspace": str, "workspace_url": str}, str(path))
        url = urlsplit(saved.get("workspace_url", ""))
        recorded = [Path(url2pathname(url.path))] * (url.scheme == "file") + [Path(saved["workspace"])]
        places = [workspace] if workspace else [*path.resolve().parents[:2], *recorded, Path.cwd()]
        entries = [entry for entry in checked_entries(saved, path) if any(map(entry.get, LISTS))]
        return [(_holder(path, entry, places, workspace or recorded[0]), entry) for entry in entries]


def checked_entries(saved: Entry, source: object) -> list[Entry]:
    """The pages, with only what is known, and that in one spelling."""
    with _reading(source):
        _check_types(saved, {"pages": list}, str(source))
        return [_checked_page(page, source) for page in saved["pages"]]


def corrections_in(page: Entry) -> list[Correction]:
    """The earliest first."""
    return [
        Correction(
            segment.get("id"),
            segment["class"],
            parse_points(segment["points"]),
            _is_of_mark(segment),
            segment.get("drawn", False),
            segment.get("confirmed", False),
            segment.get("was"),
            segment.get("word", False),
            segment.get("time", ""),
        )
        for segment in sorted(page["segments"], key=lambda segment: segment.get("time", ""))
    ]


def texts_in(page: Entry) -> list[Correction]:
    return [
        Correction(each.get("id"), "handwritten", parse_points(each["points"]), time=each["time"], text=each["text"])
        for each in page["texts"]
    ]


def merged(older: Entry, newer: Entry) -> Entry:
    """Two entries of one page. On each segment the later time wins; without times, `newer` does."""
    latest: dict[tuple[str, str], Entry] = {}
    for segment in (*older["segments"], *older["withdrawn"], *newer["segments"], *newer["withdrawn"]):
        level = "mark" if _is_of_mark(segment) else "word" if segment.get("word") else "text"
        key = "drawn" if segment.get("drawn") else level, segment["points"]
        if segment.get("time", "") >= latest.get(key, {}).get("time", ""):
            latest[key] = segment
    time, checked = max((page["time"], page["checked"]) for page in (older, newer))
    segments = [segment for segment in latest.values() if segment["class"]]
    withdrawn = [segment for segment in latest.values() if not segment["class"]]
    texts = sorted((*older["texts"], *newer["texts"]), key=lambda each: each["time"])
    texts = list({each["points"]: each for each in texts}.values())
    return newer | {"checked": checked, "time": time, "segments": segments, "withdrawn": withdrawn, "texts": texts}


def write_corrections(path: Path, workspace: Path, pages: Iterable[Entry], **more: Any) -> None:
    saved = {"format": FORMAT, "version": VERSION, "workspace": str(workspace.resolve()), **more, "pages": list(pages)}
    with atomic_path(path) as draft, draft.open("w") as file:
        file.write(json.dumps(saved) + "\n")
        file.flush()
        os.fsync(file.fileno())  # unlike all else in a workspace, this cannot be made again


def read_corrections(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: the file is above the limit of {MAX_BYTES // 10**6} MB for corrections")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")  # a wrong guess finds no page, since scans are known by their content
    try:
        saved = json.loads(text.rstrip("\0\x1a"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}") from error
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{path}: not a corrections file that the report saved")
    if str(saved.get("version", VERSION)) not in map(str, range(1, VERSION + 1)):
        raise InputError(f"{path}: corrections of format {saved['version']} need a newer ocrd_hwsep")
    return saved


@contextmanager
def _reading(source: object) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{source}: the corrections file lacks an entry {error}") from error
    except (OSError, OverflowError, ValueError) as error:
        raise InputError(f"{source}: the corrections file is damaged: {error}") from error


def _holder(path: Path, page: Entry, places: list[Path], expected: Path) -> Path:
    holders = [place for place in places if all(os.path.isfile(place / page[file]) for file in ("image", "page_xml"))]
    if not holders:
        raise InputError(
            f"{path}: {page['image']} and {page['page_xml']} are not in {expected}. "
            "If the workspace has moved, put the corrections file into it"
        )
    folder = next((place for place in holders if fingerprint(place / page["image"]) == page["scan"]), None)
    if folder is None:
        raise InputError(f"{path}: {holders[0] / page['image']} is not the scan that was corrected")
    return folder


def _check_types(entry: Any, types: Mapping[str, Any], where: str) -> None:
    if not isinstance(entry, dict):
        raise InputError(f"{where}: the corrections file is damaged: {entry!r:.40} stands in place of an entry")
    for name, kind in types.items():
        if name in entry and not isinstance(entry[name], kind):
            raise InputError(f"{where}: the corrections file is damaged: {name!r} cannot be {entry[name]!r:.40}")


def _checked_page(page: Any, source: object) -> Entry:
    _check_types(page, PAGE_TYPES, str(source))
    where = f"{source}: {page['name']}"
    return {name: str(page[name]) for name in ("name", "image", "page_xml", "scan")} | {
        "checked": bool(page.get("checked")),
        "time": _checked_time(page),
        "segments": [_checked_class(_checked_segment(each, where), where) for each in page["segments"]],
        "withdrawn": [_checked_segment(each, where) | {"class": None} for each in page.get("withdrawn", [])],
        "texts": [_checked_text(_checked_segment(each, where)) for each in page.get("texts", [])],
    }


def _checked_segment(segment: Any, page: str) -> Entry:
    _check_types(segment, SEGMENT_TYPES, page)
    if not len(polygon := parse_points(segment["points"])):
        raise InputError(f"{page}, {_name_of(segment)}: the outline has no points")
    given = {name: segment[name] for name in SEGMENT_TYPES if segment.get(name)}
    known = {name: True if SEGMENT_TYPES[name] is FLAG else str(value) for name, value in given.items()}
    return known | {"points": to_points(polygon)} | ({"time": _checked_time(segment)} if "time" in known else {})


def _checked_class(segment: Entry, page: str) -> Entry:
    checked = segment | {"class": segment["class"].strip().lower()}
    of_mark = _is_of_mark(checked)
    allowed = ("handwritten", "medieval", *MARKS) if segment.get("drawn") else (*MARKS, "noise") if of_mark else CLASSES
    if checked["class"] not in allowed:
        where = f"{page}, {_name_of(segment)}"
        raise InputError(f"{where}: the class is {segment['class']!r}, but must be one of: {', '.join(allowed)}")
    return checked


def _checked_text(segment: Entry) -> Entry:
    return {"time": ""} | segment | {"text": printable(segment["text"])}


def _checked_time(entry: Entry) -> str:
    """In UTC and to the millisecond, as a browser writes it."""
    if not entry.get("time"):
        return ""
    time = datetime.fromisoformat(entry["time"].replace("Z", "+00:00"))
    time = time.astimezone(timezone.utc) if time.tzinfo else time
    return time.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"


def _is_of_mark(segment: Entry) -> bool:
    return segment.get("class" if segment.get("drawn") else "was") in MARKS


def _name_of(segment: Entry) -> str:
    return str(segment.get("id") or ("a drawn box" if segment.get("drawn") else "a segment"))
