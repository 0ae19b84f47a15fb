"""The `@custom` attribute: entries of the form `name {key:value;}`. Text that we do not edit stays as it is."""

import re
from collections.abc import Mapping

ENTRY = re.compile(r"(?<![^\s{};])([^\s{};]+)\s*\{([^{}]*)\} ?")
RESERVED = re.compile(r"[\s{};:\\\0-\x1f\ud800-\udfff\ufffe\uffff]")  # with what XML cannot hold
ESCAPED = re.compile(r"\\u([0-9a-fA-F]{4})")


def parse(custom: str | None) -> dict[str, dict[str, str]]:
    """The well-formed entries. Of several with one name, the last counts."""
    return {name: _values(body) for name, body in ENTRY.findall(custom or "")}


def put(custom: str | None, name: str, values: Mapping[str, str]) -> str:
    """`custom` with this entry at its end, in place of any others of that name. Only `structure` comes after it."""
    body = " ".join(f"{_escape(key)}:{':'.join(map(_escape, value.split(':')))};" for key, value in values.items())
    others = remove(custom, name)
    # eScriptorium reads the type of a `structure` entry up to the very last semicolon.
    last = [entry[0].strip() for entry in ENTRY.finditer(others) if entry[1] == "structure"]
    return " ".join([remove(others, "structure"), f"{name} {{{body}}}", *last]).lstrip()


def remove(custom: str | None, name: str) -> str:
    """`custom` without the entries of that name."""
    return ENTRY.sub(lambda entry: "" if entry[1] == name else entry[0], custom or "").strip()


def _values(body: str) -> dict[str, str]:
    pairs = (item.split(":", 1) for item in body.split(";") if ":" in item)
    return {_unescape(key.strip()): _unescape(value.strip()) for key, value in pairs}


def _escape(text: str) -> str:
    """As Transkribus does it."""
    return RESERVED.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def _unescape(text: str) -> str:
    return ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
