"""One collection, as its manifest lists it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...runtime.file_names import digest

# These go into paths and into git's arguments.
FORMS = {"id": r"\w[\w.-]*", "repo": r"\w[\w.-]*/\w[\w.-]*", "commit": r"[0-9a-f]{40}"}
RECIPE = ("pages", "tags", "default")  # the fields that say how to build; all others are facts


@dataclass(frozen=True, eq=False)
class Manifest:
    path: Path
    fields: dict[str, Any]

    def __str__(self) -> str:
        return str(self.path)

    @property
    def fingerprint(self) -> str:
        return digest(json.dumps(self.fields, sort_keys=True))

    @property
    def facts(self) -> dict[str, Any]:
        return {name: value for name, value in self.fields.items() if name not in RECIPE}

    def files(self) -> list[str]:
        """All that its pages are made from."""
        pages = self.fields["pages"]
        tiles = [image for page in pages for image, _ in page.get("tiles", ())]
        return list(dict.fromkeys([page[key] for page in pages for key in ("image", "xml") if page.get(key)] + tiles))

    def production(self, page: dict[str, Any], line_id: str | None, *tags: str) -> str | None:
        """A line's label: by its id, or else by the first of these tags that a rule matches, or else the default."""
        if line_id in page.get("lines", {}):
            return page["lines"][line_id]
        rules = self.fields.get("tags", {})
        matched = (label for tag in tags for rule, label in rules.items() if re.search(rule, tag, re.IGNORECASE))
        return next(matched, page.get("default", self.fields.get("default")))


def read_manifest(path: Path) -> Manifest:
    try:
        fields = dict(json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a JSON object: {error}") from error
    for name, form in FORMS.items():
        if not isinstance(value := fields.get(name), str) or not re.fullmatch(form, value):
            raise InputError(f"{path}: '{name}' is missing or malformed")
    pages = fields.get("pages")
    if not isinstance(pages, list) or not all(isinstance(x, dict) and {"image", "tiles"} & set(x) for x in pages):
        raise InputError(f"{path}: 'pages' must list objects that have an 'image' or 'tiles'")
    return Manifest(path, fields)


def manifest_files(path: Path) -> list[Path]:
    """In a folder at any depth, or the file itself."""
    if not (files := sorted(path.rglob("*.json")) if path.is_dir() else [path] * path.exists()):
        raise InputError(f"{path}: no manifest was found")
    return files
