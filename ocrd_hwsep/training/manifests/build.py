"""Building a collection: a folder of pNN.jpg with pNN.xml, and a source.json."""

import json
import shutil
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from lxml import etree
from PIL import Image

from ...errors import InputError
from ...page.geometry import to_points
from ...page.read.dialects import PAGE
from ..corpus import FACTS
from .manifest import Manifest, read_manifest
from .originals import Outline, original
from .repository import opened

# A page shrinks until its usual line is no thicker than the first, and to the longest side if that leaves the second.
LINE_HEIGHTS, LONGEST_SIDE = (64, 40), 2600
QUALITY = 62
EPOCH = "2026-12-21T00:00:00"  # so that two builds give the same bytes


def is_built(manifest: Manifest, folder: Path) -> bool:
    try:
        return json.loads((folder / FACTS).read_bytes())["manifest"] == manifest.fingerprint
    except (OSError, ValueError, KeyError, TypeError):
        return False


def build(task: tuple[Path, Path], mirrors: Path | None, host: str) -> None:
    """Build a manifest's collection inside a folder, unless it is there. It appears whole or not at all."""
    manifest = read_manifest(task[0])
    folder = task[1] / manifest.fields["id"]
    if is_built(manifest, folder):
        return
    if folder.exists() and not (folder / FACTS).exists():
        raise InputError(f"{manifest}: {folder} is there already, and is no built collection")
    draft = folder.with_name(f".draft-{folder.name}")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        write_collection(manifest, draft, mirrors, host)
        shutil.rmtree(folder, ignore_errors=True)
        draft.rename(folder)
    except (InputError, TypeError, ValueError) as error:
        raise InputError(f"{manifest}: {error}") from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def write_collection(manifest: Manifest, folder: Path, mirrors: Path | None, host: str) -> None:
    origins, segments = {}, Counter[str]()
    with opened(manifest.fields["repo"], manifest.fields["commit"], manifest.files(), mirrors, host) as repository:
        for number, page in enumerate(manifest.fields["pages"], 1):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="PIL")  # of odd TIFF tags, which nobody here can mend
                image, regions = original(manifest, page, repository)
            image, stem = reduced(image, regions), f"p{number:02d}"
            image.save(folder / f"{stem}.jpg", quality=QUALITY, optimize=True)
            (folder / f"{stem}.xml").write_bytes(page_xml(f"{stem}.jpg", image.size, regions))
            origins[stem] = page.get("image", "tiles")
            segments.update(leaf.label or "unlabelled" for region in regions for leaf in region.lines or [region])
    facts = manifest.facts | {"segments": segments, "pages": origins, "manifest": manifest.fingerprint}
    (folder / FACTS).write_text(json.dumps(facts, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def reduced(image: Image.Image, regions: list[Outline]) -> Image.Image:
    """The outlines are scaled in place."""
    scale = LONGEST_SIDE / max(image.size)
    if heights := [np.ptp(line.polygon, axis=0).min() for region in regions for line in region.lines]:
        thickest, thinnest = np.divide(LINE_HEIGHTS, max(1, np.median(heights)))
        scale = min(thickest, max(scale, thinnest))
    if scale >= 1:
        return image
    for outline in (outline for region in regions for outline in region.family()):
        outline.polygon = outline.polygon * scale
    return image.resize((round(image.width * scale), round(image.height * scale)), Image.Resampling.LANCZOS)


def page_xml(image: str, size: tuple[int, int], regions: list[Outline]) -> bytes:
    """Not through OCR-D's classes, which would refuse the type `picture`."""

    def add(parent: etree._Element, name: str, **attributes: object) -> etree._Element:
        return etree.SubElement(parent, PAGE + name, {k: str(v) for k, v in attributes.items() if v is not None})

    def segment(parent: etree._Element, name: str, outline: Outline, **attributes: object) -> etree._Element:
        element = add(parent, name, **attributes)
        add(element, "Coords", points=to_points(np.rint(outline.polygon).clip(0, np.subtract(size, 1))))
        return element

    root = etree.Element(PAGE + "PcGts", nsmap={None: PAGE.strip("{}")})
    metadata = add(root, "Metadata")
    for name, text in ("Creator", "corpus"), ("Created", EPOCH), ("LastChange", EPOCH):
        add(metadata, name).text = text
    page = add(root, "Page", imageFilename=image, imageWidth=size[0], imageHeight=size[1])
    for number, region in enumerate(regions):
        if region.is_mark:
            segment(page, "GraphicRegion", region, id=f"r{number}", type=region.label)
            continue
        first, *others = {line.label for line in region.lines or [region]}
        element = segment(page, "TextRegion", region, id=f"r{number}", production=None if others else first)
        for index, line in enumerate(region.lines):
            child = segment(element, "TextLine", line, id=f"r{number}l{index}", production=line.label)
            if line.text.strip():
                add(add(child, "TextEquiv"), "Unicode").text = line.text.strip()
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
