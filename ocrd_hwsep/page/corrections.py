"""The corrections file that the report saves."""

import json
from pathlib import Path
from typing import Any

from ..errors import InputError

FORMAT, VERSION = "hwsep-corrections", 1
MAX_BYTES = 200_000_000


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
    if str(saved.get("version", VERSION)) != str(VERSION):
        raise InputError(f"{path}: corrections of format {saved['version']} need a newer ocrd_hwsep")
    return saved
