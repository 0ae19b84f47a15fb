"""The files that show one page in the report: its pictures, its segments and finds, and its row in the overview."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, islice, takewhile
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from ..layout import MARKS, Layout, Line, Mark, Region, Segment, leaves
from ..page.apply.current import read_current
from ..page.finds import Find, finds_of
from ..page.geometry import shape_of, to_points
from ..page.read.classified import Shown, read_shown
from ..page.regions import read_layout
from ..page.workspace import PageFile
from ..runtime.file_names import digest, fingerprint, slug
from ..runtime.files import atomic_path
from .overlay import draw_overlay, kind_of, shrink
from .summary import COLUMNS, DOUBT, confidence_of, count_notes, estimate_ink, expected_errors, is_doubtful, summarise

PREVIEW, THUMBNAIL, CROP = 2400, 400, 640  # the longer side, in pixels
EDITION = 3  # of these files. Raise it to have existing reports drawn again
STAMP_SALT = b"0.2.0"  # as in the first reports, so that their pages are recognised


def key_of(page: PageFile) -> str:
    """Names the page's files, and stands in the report's address."""
    return page.file_id if re.fullmatch("[A-Za-z0-9_-]{1,120}", page.file_id) else slug(page.file_id, page.file_id)


def said_stamp(page: PageFile) -> str:
    return digest(json.dumps(page.said, sort_keys=True)) if page.said else ""


def current_row(report: Path, page: PageFile) -> dict[str, Any] | None:
    """What `write_page` recorded, unless the PAGE file or its corrections have changed since, or a file is gone."""
    stem, row = _stem(report, page), _recorded_row(report, page)
    if not row or row.get("edition") != EDITION or row.get("said_stamp") != said_stamp(page):
        return None
    files = [stem.with_suffix(suffix) for suffix in (".js", ".jpg", ".small.jpg")]
    files += islice(_crop_paths(report, page), len(row["finds"]))
    return row if all(map(Path.exists, files)) else None


def write_page(report: Path, page: PageFile, shown: Shown | None = None) -> None:
    """`shown` is the page just as it was classified, with the words and the ink that its PAGE file may lack.

    Without it, what an earlier drawing of the same PAGE file knew of those is kept. The segments and finds are the
    model's, and the browser lays the corrections over them; the figures and the thumbnail are of the corrected page.
    """
    earlier_row, earlier_segments = ({}, {}) if shown else _earlier(report, page)
    shown = shown or read_shown(page)
    preview = shrink(shown.view.pixels, PREVIEW)
    grey = preview if preview.ndim == 2 else cv2.cvtColor(preview, cv2.COLOR_RGB2GRAY)
    upright = _upright(shown, grey)
    finds = finds_of(replace(shown.layout, missed=[]))  # what the PAGE lacks cannot be corrected
    crops = [Image.fromarray(shrink(find.crop(shown.view, fade=0.7), CROP)) for find in finds]

    content = _segments(shown, upright) | earlier_segments
    content["marks"] = [_mark(*pair) for pair in zip(shown.layout.marks, upright.marks)]
    content["finds"] = [_find(shown, find) for find in finds]
    content["to_page"] = np.linalg.inv(shown.view.matrix)[:2].T.ravel().round(6).tolist()
    row = summarise(upright, shown.uncertain) | earlier_row | count_notes(finds)
    row["expected_errors"] = expected_errors(upright, shown.uncertain)
    if page.said:
        corrected = _corrected(page, shown, content)
        upright = _upright(corrected, grey)
        left = finds_of(corrected.layout)
        figures = summarise(upright, corrected.uncertain) | count_notes(left) | {"struck": _struck(finds, left)}
        figures["expected_errors"] = expected_errors(upright, corrected.uncertain)
        kept = ("words",) if _moves_ink(page.said) else ("words", "class", "handwritten_share")
        row = figures | {column: row[column] for column in kept} | {"uncorrected": row}

    small = shrink(grey, THUMBNAIL)  # grey, lest yellowed paper be taken for a class
    outlined: list[Segment | Mark] = [*leaves(upright), *upright.marks]
    thumbnail = draw_overlay(small, outlined, small.shape[1] / upright.width, tint=0.45, outlined=False)
    stem = _stem(report, page)
    paths = chain([stem.with_suffix(".jpg"), stem.with_suffix(".small.jpg")], _crop_paths(report, page))
    for picture in (Image.fromarray(preview), thumbnail, *crops):
        with atomic_path(next(paths)) as draft:
            picture.save(draft, quality=80)
    for outdated in takewhile(Path.exists, paths):
        outdated.unlink()
    with atomic_path(stem.with_suffix(".js")) as draft:
        draft.write_text(f"Pages.receive({to_json(stem.name)}, {to_json(content)});\n")

    row |= {"key": stem.name, "width": upright.width, "height": upright.height}
    row["finds"] = [
        (find.kind, round(find.confidence, 3), *crop.size, find.place, cv2.boundingRect(find.polygon.astype(np.int32)))
        for find, crop in zip(finds, crops)
    ]
    row |= {"image": shown.image, "scan": fingerprint(page.workspace / shown.image)}
    with atomic_path(stem.with_suffix(".json")) as draft:
        draft.write_text(to_json(row | {"stamp": _stamp(page), "said_stamp": said_stamp(page), "edition": EDITION}))


def _upright(shown: Shown, grey: np.ndarray) -> Layout:
    """The layout on the page's picture, with the ink of its segments."""
    height, width = shown.view.pixels.shape[:2]
    marks = [replace(mark, polygon=_entered(shown, mark.polygon)) for mark in shown.layout.marks]
    upright = Layout(width, height, shown.view.enter(shown.layout.regions), shown.layout.handwriting, marks)
    if not any(region.ink for region in upright.regions):
        estimate_ink(upright, grey, grey.shape[1] / width)
    return upright


def _corrected(file: PageFile, shown: Shown, content: dict[str, Any]) -> Shown:
    """Lines whose outlines stay keep the ink that the report knows of them."""
    layout = read_layout(read_current(file).Page)
    inks = {each["points"]: each.get("ink", 0) for each in (*content["regions"], *content["lines"])}
    for leaf in leaves(layout):
        leaf.ink = inks.get(to_points(leaf.polygon), 0)
    return shown._replace(layout=layout)


def _struck(finds: list[Find], left: list[Find]) -> list[int]:
    """The numbers of the finds of which no segment is left in any."""

    def outlines(find: Find) -> set[str]:
        return {to_points(each.polygon) for each in find.writing} | {to_points(find.polygon)}

    kept = set().union(*map(outlines, left))
    areas = [(each.kind, shape_of(each.polygon)) for each in left]
    return [
        number
        for number, find in enumerate(finds)
        if kept.isdisjoint(outlines(find))
        and not any(kind == find.kind and area.intersects(shape_of(find.polygon)) for kind, area in areas)
    ]


def _moves_ink(said: dict[str, Any]) -> bool:
    """Not if labels were only confirmed, or marks renamed: then an estimate must not replace what the model counted."""
    changes = (each for each in said["segments"] if not each.get("confirmed"))
    return any(each.get("was") not in MARKS and each["class"] != "stamp" for each in changes)


def to_json(value: Any) -> str:
    """Compact, ASCII, and free of markup."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _stem(report: Path, page: PageFile) -> Path:
    return report / "pages" / key_of(page)


def _crop_paths(report: Path, page: PageFile) -> Iterator[Path]:
    return (report / "finds" / f"{key_of(page)}.{number}.jpg" for number in count())


def _stamp(page: PageFile) -> str:
    return digest(STAMP_SALT + (page.workspace / page.path).read_bytes())


def _recorded_row(report: Path, page: PageFile) -> dict[str, Any] | None:
    try:
        row = json.loads(_stem(report, page).with_suffix(".json").read_bytes())
        return row if row["stamp"] == _stamp(page) else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _earlier(report: Path, page: PageFile) -> tuple[dict[str, Any], dict[str, Any]]:
    """The figures and the segments that the report holds of this very PAGE file."""
    if row := _recorded_row(report, page):
        with suppress(OSError, ValueError):
            script = _stem(report, page).with_suffix(".js").read_text()
            segments = json.loads(script[script.index("{") : script.rindex("}") + 1])
            figures = row.get("uncorrected", row)
            return {column: figures[column] for column in COLUMNS if column in figures}, segments
    return {}, {}


def _entered(shown: Shown, polygon: np.ndarray) -> np.ndarray:
    return shown.view.enter([Region(polygon)])[0].polygon


def _outline(polygon: np.ndarray, drawn: np.ndarray) -> dict[str, Any]:
    turned = {} if np.array_equal(drawn, polygon) else {"turned": to_points(drawn)}
    return {"area": round(cv2.contourArea(polygon.astype(np.float32))), "points": to_points(polygon), **turned}


def _mark(mark: Mark, drawn: Mark) -> dict[str, Any]:
    confidence = round(mark.confidence, 2)
    facts = {"id": mark.id, "kind": mark.kind, "confidence": confidence, "doubtful": confidence < DOUBT}
    return facts | _outline(mark.polygon, drawn.polygon)


def _find(shown: Shown, find: Find) -> dict[str, Any]:
    """Its box on the picture, and the segments to correct. `rest` is the class of a host without the handwriting."""
    segments: list[Segment | Mark] = [find.host] if find.host else [*find.writing, *filter(None, [find.mark])]
    parts = [{"id": each.id, "kind": kind_of(each), "points": to_points(each.polygon)} for each in segments]
    if find.host:
        parts[0]["rest"] = find.host.label.kind if find.host.label else "printed"
    return {"box": cv2.boundingRect(_entered(shown, find.polygon).astype(np.int32)), "parts": parts}


def _segments(shown: Shown, upright: Layout) -> dict[str, Any]:
    """A flat list for each level. `parent` is an index into the level above."""

    def entry(segment: Segment, drawn: Segment, parent: int | None) -> dict[str, Any]:
        facts = {
            "id": segment.id,
            "parent": parent,
            "ink": int(drawn.ink),
            "kind": kind_of(segment),
            "confidence": confidence_of(segment, shown.uncertain),
            "doubtful": is_doubtful(segment, shown.uncertain),
            **_outline(segment.polygon, drawn.polygon),
        }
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
