"""The table that goes out with the pictures of lines, and comes back with their texts."""

import json
from datetime import datetime, timezone
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from ..errors import InputError
from ..page.corrections import Entry
from ..page.geometry import parse_points, to_points
from ..runtime.file_names import fingerprint, printable
from ..runtime.tables import read_table

LINES = "lines.csv"
COLUMNS = ("file", "text", "page", "volume", "line", "outline", "source")
NEEDED = ("text", "outline", "source")


def source_of(workspace: Path, image: str, page_xml: str) -> str:
    """All that finds the page again, in a form that no spreadsheet and no encoding changes."""
    facts = {"image": image, "page_xml": page_xml, "scan": fingerprint(workspace / image)}
    return f"{workspace.resolve().as_uri()}?{urlencode(facts, safe='/')}"


def is_table(path: Path) -> bool:
    """And not a corrections file."""
    if path.suffix.lower() == ".json" or not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(1024)
    return not start.decode(json.detect_encoding(start), "ignore").lstrip().startswith("{")


def check_unfilled(path: Path) -> None:
    if path.exists() and any(row["text"].strip() for _, row in read_table(path, ["text"])):
        raise InputError(f"{path}: holds texts, and is not overwritten; choose another folder")


def read_texts(path: Path, encoding: str | None = None) -> Entry:
    """The rows that have a text, as a corrections file would hold them."""
    time, workspaces = datetime.now(timezone.utc).isoformat(), set()
    pages: dict[str, Entry] = {}
    known: dict[tuple[str, str], tuple[int, str]] = {}
    for number, row in read_table(path, NEEDED, encoding):
        if not (text := printable(" ".join(row["text"].split()))):
            continue
        workspace, _, query = row["source"].strip().partition("?")
        facts, outline = dict(parse_qsl(query)), parse_points(row["outline"])
        if facts.keys() != {"image", "page_xml", "scan"} or len(outline) < 3:
            raise InputError(f"{path}, line {number}: its outline or its source is not as `hwsep export` wrote it")
        first, other = known.setdefault((query, to_points(outline)), (number, text))
        if other != text:
            raise InputError(f"{path}: lines {first} and {number} give one picture different texts")
        workspaces.add(workspace)
        page = pages.setdefault(query, facts | {"name": row.get("page") or facts["image"], "segments": [], "texts": []})
        if first == number:
            page["texts"].append({"id": row.get("line"), "points": to_points(outline), "text": text, "time": time})
    if len(workspaces) != 1:
        raise InputError(f"{path}: " + ("holds lines of several workspaces" if pages else "the column text is empty"))
    return {"workspace": ".", "workspace_url": workspaces.pop(), "pages": list(pages.values())}
