"""The corrections file that the report saves."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np

from ..errors import InputError
from ..layout import CLASSES, MARKS
from ..runtime.file_names import fingerprint
from .geometry import parse_points

FORMAT, VERSION = "hwsep-corrections", 2  # 2 added marks and drawn boxes
MAX_BYTES = 200_000_000


@dataclass(frozen=True, eq=False)
class Correction:
    """What someone said of an outline. `kind` is "noise" for what was struck out."""

    id: str | None
    kind: str
    polygon: np.ndarray
    of_mark: bool = False  # and not of text
    drawn: bool = False  # round what the model missed
    confirmed: bool = False  # the model had said so too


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
    saved = read_corrections(path)
    try:
        url = urlsplit(saved.get("workspace_url", ""))
        places = [Path(url2pathname(url.path))] * (url.scheme == "file") + [Path(saved["workspace"])]
        places = [workspace] if workspace else [*places, *path.resolve().parents[:2], Path.cwd()]
        pages = [_page(path, page, places) for page in saved["pages"] if page["segments"]]
    except KeyError as error:
        raise InputError(f"{path}: the corrections file lacks an entry {error}") from error
    except (AttributeError, OSError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: the corrections file is damaged: {error}") from error
    if not pages:
        raise InputError(f"{path}: the file holds no corrections")
    return pages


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


def _page(path: Path, page: dict[str, Any], places: list[Path]) -> PageCorrections:
    corrections = [_correction(segment, f"{path}: {page['name']}") for segment in page["segments"]]
    holders = [place for place in places if all(os.path.isfile(place / page[file]) for file in ("image", "page_xml"))]
    if not holders:
        raise InputError(
            f"{path}: {page['image']} and {page['page_xml']} are not in {places[0]}. "
            "If the workspace has moved, put the corrections file into it"
        )
    folder = next((place for place in holders if fingerprint(place / page["image"]) == page["scan"]), None)
    if folder is None:
        raise InputError(f"{path}: {holders[0] / page['image']} is not the scan that was corrected")
    files = folder / page["image"], folder / page["page_xml"]
    return PageCorrections(str(page["name"]), folder, *files, page["scan"], bool(page.get("checked")), corrections)


def _correction(segment: dict[str, Any], page: str) -> Correction:
    kind, drawn = str(segment["class"]).strip().lower(), bool(segment.get("drawn"))
    where = f"{page}, {segment.get('id') or ('a drawn box' if drawn else 'a segment')}"
    of_mark = kind in MARKS if drawn else segment.get("was") in MARKS
    allowed = ("handwritten", "medieval", *MARKS) if drawn else (*MARKS, "noise") if of_mark else CLASSES
    if kind not in allowed:
        raise InputError(f"{where}: the class is {segment['class']!r}, but must be one of: {', '.join(allowed)}")
    if not len(polygon := parse_points(segment["points"])):
        raise InputError(f"{where}: the outline has no points")
    return Correction(segment.get("id"), kind, polygon, of_mark, drawn, bool(segment.get("confirmed")))
