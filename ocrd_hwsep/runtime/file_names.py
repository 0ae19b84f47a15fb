"""Users' file names, made fit for ids, files and documents."""

import hashlib
import os
import re
import unicodedata
from pathlib import Path


def digest(data: bytes | str, length: int = 16) -> str:
    return hashlib.sha256(os.fsencode(data)).hexdigest()[:length]


def fingerprint(image: Path) -> str:
    """Ties corrections to the scan that they were made on."""
    with image.open("rb") as file:
        return digest("".join(digest(block) for block in iter(lambda: file.read(1 << 24), b"")))


def slug(name: str, identity: str) -> str:
    """Something like the name that is safe in any id, URL and file system, and differs with `identity`."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return f"{re.sub('[^A-Za-z0-9]+', '-', letters).strip('-')[:60] or 'page'}_{digest(identity, 10)}"


def printable(text: str) -> str:
    """A file name can hold control characters and bytes of no encoding; XML and UTF-8 cannot."""
    return re.sub("[\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def folder_for(name: str) -> Path:
    """A relative path that reads like the name, and that stays inside its parent on any file system."""
    parts = (re.sub(r'[\\:*?"<>|]', "_", part).strip(". ") for part in printable(name).split("/"))
    return Path(*[part.encode()[:120].decode(errors="ignore") or "_" for part in parts][:8])
