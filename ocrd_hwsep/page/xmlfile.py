"""XML files of any encoding, read within limits and without entities."""

import codecs
import logging
import re
from pathlib import Path

from lxml import etree

from ..errors import InputError

MAX_BYTES = 100_000_000
MAX_TAGS = 2_000_000
MAX_DEPTH = 64

LOG = logging.getLogger("ocrd.hwsep")
MARKS = (  # UTF-32 first, because its mark begins like that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((b"<\0",), "utf-16-le"),
    ((b"\0<",), "utf-16-be"),
)
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def parse_xml(path: str | Path, room: int = 1) -> etree._Element:
    """The root element, without comments and processing instructions. `room` multiplies the limits of size."""
    max_bytes, max_tags = room * MAX_BYTES, room * MAX_TAGS
    try:
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(data) > max_bytes:
        raise InputError(f"{path}: the file is above the limit of {max_bytes // 10**6} MB for XML")
    text = _decode(data, path).lstrip("\ufeff \t\r\n").rstrip("\0\x1a")
    if not text:
        raise InputError(f"{path}: the file is empty")
    if text.count("<") > max_tags:
        raise InputError(f"{path}: the file is above the limit of {max_tags:,} XML tags")
    if "<!DOCTYPE" in text and "<!ENTITY" in text:
        raise InputError(f"{path}: the file declares XML entities, which are never expanded")

    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    too_deep = InputError(f"{path}: the XML is nested deeper than the limit of {MAX_DEPTH} levels")
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise too_deep from error
        raise InputError(f"{path}: not well-formed XML: {error.msg}") from error
    if root.xpath("/*" * (MAX_DEPTH + 1)):
        raise too_deep
    if next(root.iter(etree.Entity), None) is not None:
        raise InputError(f"{path}: the file uses XML entities, which are never expanded")
    return root


def name_of(element: etree._Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def _decode(data: bytes, path: str | Path) -> str:
    """Editors re-encode a file and leave its declaration, so the bytes count for more than the declaration."""
    declaration = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""", data[:200])
    declared = declaration[1].decode() if declaration else "utf-8"
    marked = next((encoding for marks, encoding in MARKS if data.startswith(marks)), None)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or data.startswith(codecs.BOM_UTF8):
            raise InputError(f"{path}: not valid {marked or 'utf-8'} at byte {error.start}") from error
        if declared.lower().startswith("utf"):
            line = data.count(b"\n", 0, error.start) + 1
            LOG.warning("%s: bytes that are not UTF-8, first in line %d, are read as Windows-1252", path, line)
            return data.decode(errors="surrogateescape").translate(STRAY_BYTES)
    try:
        return data.decode(declared)
    except (LookupError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: cannot be read as {declared}: {error}") from error
