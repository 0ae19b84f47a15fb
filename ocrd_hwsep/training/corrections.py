"""The corrections file that the report saves, as labelled pages to learn from."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np

from ..errors import InputError
from ..layout import CLASSES, Label, Region, leaves
from ..page.corrections import read_corrections
from ..page.geometry import parse_points, to_points
from ..page.read.document import read_page
from ..page.read.image import load_pixels
from ..page.regions import read_layout
from ..runtime.file_names import digest, fingerprint
from .pages import LabelledPage, Source, paint_truth


@dataclass(frozen=True)
class CorrectedPage:
    """A classified page of which only what someone corrected or confirmed counts as known."""

    collection: str
    key: str
    image: Path
    annotation: Path
    labels: dict[str, str]  # a class for each outline, which outlasts the ids of one run

    def load(self) -> LabelledPage:
        layout = read_layout(read_page(self.annotation, quiet=True).Page)
        image, _ = load_pixels(self.image, layout.width, layout.height)
        for segment in (*layout.regions, *layout.lines(), *layout.words()):
            segment.label = None
        for leaf in leaves(layout):
            if kind := self.labels.get(to_points(leaf.polygon)):
                leaf.label = Label(kind)
        for region in (region for region in layout.regions if region.lines):
            agreed = {line.label for line in region.lines}
            region.label = agreed.pop() if len(agreed) == 1 else None
        # What was said of outlines that only an earlier run found is still true of the scan.
        said = [Region(parse_points(points), label=Label(kind)) for points, kind in self.labels.items()]
        truth = paint_truth(image.shape, layout.regions)
        return LabelledPage(image, layout.regions, np.where(truth, truth, paint_truth(image.shape, said)))


def correction_sources(path: str | Path) -> list[Source]:
    """The pages of a corrections file, wherever it was saved."""
    path = Path(path)
    saved = read_corrections(path)
    try:
        url = urlsplit(saved.get("workspace_url", ""))
        places = [Path(url2pathname(url.path))] * (url.scheme == "file") + [Path(saved["workspace"])]
        places += [*path.resolve().parents[:2], Path.cwd()]
        sources: list[Source] = [_source(path, page, places) for page in saved["pages"] if page["segments"]]
    except KeyError as error:
        raise InputError(f"{path}: the corrections file lacks an entry {error}") from error
    except (AttributeError, TypeError) as error:
        raise InputError(f"{path}: the corrections file is damaged: {error}") from error
    if not sources:
        raise InputError(f"{path}: the file holds no corrections")
    return sources


def _source(path: Path, page: dict[str, Any], places: list[Path]) -> CorrectedPage:
    labels = {}
    for segment in page["segments"]:
        where = f"{path}: {page['name']}, {segment['id']}"
        if (kind := str(segment["class"]).strip().lower()) not in CLASSES:
            raise InputError(f"{where}: the class is {segment['class']!r}, but must be one of: {', '.join(CLASSES)}")
        if not len(points := parse_points(segment["points"])):
            raise InputError(f"{where}: the outline has no points")
        labels[to_points(points)] = kind

    holders = [place for place in places if all((place / page[file]).is_file() for file in ("image", "page_xml"))]
    if not holders:
        raise InputError(
            f"{path}: {page['image']} and {page['page_xml']} are not in {places[0]}. "
            "If the workspace has moved, put the corrections file into it"
        )
    folder = next((place for place in holders if fingerprint(place / page["image"]) == page["scan"]), None)
    if folder is None:
        raise InputError(f"{path}: {holders[0] / page['image']} is not the scan that was corrected")
    annotation = folder / page["page_xml"]
    key = f"{annotation}@{digest(annotation.read_bytes() + json.dumps([page['scan'], labels]).encode())}"
    return CorrectedPage(folder.resolve().name, key, folder / page["image"], annotation, labels)
