"""The files that show one page in the report: two pictures, its segments, and its row in the overview."""

import json
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from ..layout import Layout, Line, Region, Segment, leaves
from ..page.geometry import to_points
from ..page.read.classified import Shown, read_shown
from ..page.workspace import PageFile
from ..runtime.file_names import digest, fingerprint, slug
from ..runtime.files import atomic_path
from .overlay import draw_overlay, kind_of, shrink
from .summary import confidence_of, estimate_ink, is_doubtful, summarise

PREVIEW, THUMBNAIL = 2400, 400  # the longer side, in pixels


def key_of(page: PageFile) -> str:
    """Names the page's files, and stands in the report's address."""
    return page.file_id if re.fullmatch("[A-Za-z0-9_-]{1,120}", page.file_id) else slug(page.file_id, page.file_id)


def current_row(report: Path, page: PageFile) -> dict[str, Any] | None:
    """What `write_page` recorded, unless the PAGE file has changed since or a file is gone."""
    stem = report / "pages" / key_of(page)
    try:
        row = json.loads(stem.with_suffix(".json").read_bytes())
        complete = all(stem.with_suffix(suffix).exists() for suffix in (".js", ".jpg", ".small.jpg"))
        return row if complete and row["stamp"] == _stamp(page) else None
    except (OSError, ValueError):
        return None


def write_page(report: Path, page: PageFile, shown: Shown | None = None) -> None:
    """`shown` is the page just as it was classified, with the words and the ink that its PAGE file may lack."""
    shown = shown or read_shown(page)
    height, width = shown.view.pixels.shape[:2]
    preview = shrink(shown.view.pixels, PREVIEW)
    upright = Layout(width, height, shown.view.enter(shown.layout.regions))
    grey = preview if preview.ndim == 2 else cv2.cvtColor(preview, cv2.COLOR_RGB2GRAY)
    if not any(region.ink for region in upright.regions):
        estimate_ink(upright, grey, grey.shape[1] / width)
    small = shrink(grey, THUMBNAIL)  # grey, lest yellowed paper be taken for a class

    stem = report / "pages" / key_of(page)
    thumbnail = draw_overlay(small, leaves(upright), small.shape[1] / width, tint=0.45, outlined=False)
    for suffix, picture in ((".jpg", Image.fromarray(preview)), (".small.jpg", thumbnail)):
        with atomic_path(stem.with_suffix(suffix)) as draft:
            picture.save(draft, quality=80)
    with atomic_path(stem.with_suffix(".js")) as draft:
        draft.write_text(f"Viewer.receive({to_json(stem.name)}, {to_json(_segments(shown, upright))});\n")
    row = summarise(upright, shown.uncertain) | {"key": stem.name, "width": width, "height": height}
    row |= {"image": shown.image, "scan": fingerprint(page.workspace / shown.image), "stamp": _stamp(page)}
    with atomic_path(stem.with_suffix(".json")) as draft:
        draft.write_text(to_json(row))


def to_json(value: Any) -> str:
    """Compact, ASCII, and free of markup."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _stamp(page: PageFile) -> str:
    return digest(version("ocrd_hwsep").encode() + (page.workspace / page.path).read_bytes())


def _segments(shown: Shown, upright: Layout) -> dict[str, list[dict[str, Any]]]:
    """A flat list for each level. `parent` is an index into the level above."""

    def entry(segment: Segment, drawn: Segment, parent: int | None) -> dict[str, Any]:
        facts = {
            "id": segment.id,
            "parent": parent,
            "kind": kind_of(segment),
            "confidence": confidence_of(segment, shown.uncertain),
            "doubtful": is_doubtful(segment, shown.uncertain),
            "area": round(cv2.contourArea(segment.polygon.astype(np.float32))),
            "points": to_points(segment.polygon),
        }
        if not np.array_equal(drawn.polygon, segment.polygon):
            facts["turned"] = to_points(drawn.polygon)
        if isinstance(drawn, Region):
            facts["hand"] = round(drawn.hand, 2)
        if isinstance(drawn, Line):
            facts["mixed"] = {"print", "hand"} <= {word.label.route for word in drawn.words if word.label}
        return facts

    regions: list[dict[str, Any]] = []
    lines: list[dict[str, Any]] = []
    words: list[dict[str, Any]] = []
    for region, drawn_region in zip(shown.layout.regions, upright.regions):
        for line, drawn_line in zip(region.lines, drawn_region.lines):
            words += [entry(*pair, len(lines)) for pair in zip(line.words, drawn_line.words)]
            lines.append(entry(line, drawn_line, len(regions)))
        regions.append(entry(region, drawn_region, None))
    return {"regions": regions, "lines": lines, "words": words}
