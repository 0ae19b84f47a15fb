"""Labels as PAGE holds them, in `@production` and `@custom`, and the ids of the segments that we add."""

import re
from typing import Any

from ..layout import CLASSES, Label
from . import custom

UNCERTAIN = "uncertain"
PRODUCTION_OF = dict(zip(CLASSES, ("printed", "typewritten", "handwritten-cursive", "medieval-manuscript", "other")))
CLASS_OF = {production: kind for kind, production in PRODUCTION_OF.items()} | {"handwritten-printscript": "handwritten"}
# What people call the classes when they make line types in eScriptorium. There, "other" does not mean noise.
TYPE_NAMES = {
    **{production: kind for production, kind in CLASS_OF.items() if production != "other"},
    **{kind: kind for kind in CLASSES},
    **{"print": "printed", "typed": "typewritten", "typescript": "typewritten"},
    **{"hand": "handwritten", "handwriting": "handwritten", "manuscript": "handwritten"},
}
OUR_ID = re.compile(r"hwsep_(region|line|word|mark|picture)\d+$")
OUR_STRUCTURE = re.compile(r"hwsep \{class:(\w+);[^{}]*\} structure \{type:\1;\}")


def class_named(name: str) -> str | None:
    """The class in a type name such as `Handwritten`, or SegmOnto's `DefaultLine:print`."""
    parts = re.split("[:#]", name.strip().lower())
    return next((TYPE_NAMES[part] for part in parts if part in TYPE_NAMES), None)


def entry_of(element: Any) -> dict[str, str]:
    """The fields of our entry in `@custom`."""
    return custom.parse(element.custom).get("hwsep", {})


def label_of(segment: Any) -> Label | None:
    """From `@production`, or else from the `structure` type. None if there is neither."""
    entries = custom.parse(segment.custom)
    kind = CLASS_OF.get(segment.production) or class_named(entries.get("structure", {}).get("type", ""))
    if kind is None:
        return None
    ours = entries.get("hwsep", {})
    return Label(kind, share(ours.get("conf"), 1.0) if ours.get("class") == kind else 1.0)


def is_uncertain(segment: Any) -> bool:
    """Whether the segment was classified, but got no label."""
    return label_of(segment) is None and entry_of(segment).get("class") == UNCERTAIN


def is_corrected(element: Any) -> bool:
    return "corrected" in (element.custom or "") and entry_of(element).get("corrected") == "true"


def given_structure(segment: Any) -> dict[str, str] | None:
    """The `structure` entry, unless it is as we wrote it."""
    entries = custom.parse(segment.custom)
    ours = OUR_STRUCTURE.search(segment.custom or "") and entries["hwsep"].get("zone") != "given"
    return None if ours else entries.get("structure")


def is_ours(segment: Any) -> bool:
    """Whether we added this region, line, word, mark or picture."""
    return bool(OUR_ID.search(segment.id or ""))


def new_id(level: str, parent_id: str | None, number: int) -> str:
    return f"{parent_id}_" * bool(parent_id) + f"hwsep_{level}{number:04d}"


def set_label(segment: Any, kind: str, confidence: float, **more: str) -> None:
    """Write a class, or `UNCERTAIN`, in place of what an earlier run wrote."""
    theirs, fields = given_structure(segment), {"class": kind, "conf": f"{confidence:.2f}", **more}
    if turned := entry_of(segment).get("turned"):
        fields["turned"] = turned
    if theirs == {"type": kind}:
        fields["zone"] = "given"  # or the next run would take it for ours
    segment.custom = custom.put(segment.custom, "hwsep", fields)
    if theirs is None:
        segment.custom = custom.put(segment.custom, "structure", {"type": kind})
    segment.production = PRODUCTION_OF.get(kind)


def share(text: str | None, default: float) -> float:
    """A number from 0 to 1 in `@custom`."""
    try:
        number = float(text or "")
    except ValueError:
        return default
    return number if 0 <= number <= 1 else default
