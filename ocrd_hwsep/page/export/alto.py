"""ALTO 4, with the classes as tags."""

from importlib.metadata import version
from typing import Any

import numpy as np
from lxml import etree
from ocrd_models.ocrd_page import PageType, SeparatorRegionType, TextLineType, TextRegionType

from ...layout import MARKS
from ...runtime.file_names import printable
from ..geometry import points_of
from ..labels import entry_of, label_of
from ..marks import holds_handwriting, is_picture, kind_of
from ..orientation import orientation_of, text_angles
from ..regions import text_regions
from ..text import ranked, text_of
from ..tree import all_regions

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
SCHEMA = {
    "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation": (
        f"{NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"
    )
}


def to_alto(page: PageType, image: str, number: int) -> bytes:
    """`number` counts the pages of the workspace from 1. Blocks are flat, and in reading order."""
    root = etree.Element(f"{{{NAMESPACE}}}alto", SCHEMA, nsmap={None: NAMESPACE})
    description = _add(root, "Description")
    _add(description, "MeasurementUnit").text = "pixel"
    _add(_add(description, "sourceImageInformation"), "fileName").text = printable(image)
    software = _add(_add(description, "Processing", ID="hwsep_export"), "processingSoftware")
    _add(software, "softwareName").text = "ocrd_hwsep"
    _add(software, "softwareVersion").text = version("ocrd_hwsep")
    tags = _add(root, "Tags")
    size = {"WIDTH": page.imageWidth, "HEIGHT": page.imageHeight}
    sheet = _add(_add(root, "Layout"), "Page", ID="hwsep_page", PHYSICAL_IMG_NR=number, **size)
    space = _add(sheet, "PrintSpace", **_box(points_of(page.Border.Coords)) if page.Border else _whole(size))

    angles = dict(text_angles(page, orientation_of(page)))
    for region in text_regions(page):
        _add_block(space, region, angles[region.id])
    for region in all_regions(page):
        kind = kind_of(region)
        if kind in MARKS or holds_handwriting(region) or isinstance(region, SeparatorRegionType):
            _add_segment(space, "GraphicalElement", region, [kind or holds_handwriting(region) and "handwritten"])
        elif is_picture(region) and entry_of(region).get("class") != "noise":
            _add_segment(space, "Illustration", region, [kind], TYPE=kind)

    for tag in dict.fromkeys(tag for references in root.xpath("//@TAGREFS") for tag in references.split()):
        _add(tags, "OtherTag", ID=tag, LABEL=tag.removeprefix("hwsep_tag_"))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _add_block(space: etree._Element, region: TextRegionType, angle: float) -> None:
    mixed = entry_of(region).get("mixed") == "true"
    kinds = [_class_of(region), "mixed" if mixed else None]
    block = _add_segment(space, "TextBlock", region, kinds, ROTATION=f"{angle % 360:g}" if angle else None)
    # As in PAGE, lines that were never classified are what their region is.
    inherited = None if mixed or any(line.production or entry_of(line) for line in region.TextLine) else kinds[0]
    for line in region.TextLine:
        _add_line(block, line, _class_of(line) or inherited)
    if not region.TextLine and not region.TextRegion:  # ALTO has text only in lines
        for row in text_of(region).splitlines():
            _add(_add(block, "TextLine", TAGREFS=block.get("TAGREFS")), "String", CONTENT=row)


def _add_line(block: etree._Element, line: TextLineType, kind: str | None) -> None:
    baseline = _points(points_of(line.Baseline)) if line.Baseline else None
    element = _add_segment(block, "TextLine", line, [kind], BASELINE=baseline)
    if line.Word and (any(map(text_of, line.Word)) or not text_of(line)):
        for position, word in enumerate(line.Word[:: -1 if line.readingDirection == "right-to-left" else 1]):
            if position:
                _add(element, "SP")
            _add_segment(element, "String", word, [_class_of(word)], **_content(word))
    else:
        _add(element, "String", **_box(points_of(line.Coords)), **_content(line))


def _class_of(segment: Any) -> str | None:
    label = label_of(segment)
    return label.kind if label else None


def _content(segment: Any) -> dict[str, Any]:
    confidence = ranked(segment.TextEquiv)[0].conf if segment.TextEquiv else None
    return {"CONTENT": text_of(segment), "WC": confidence}


def _add_segment(parent: etree._Element, name: str, segment: Any, kinds: list[Any], **more: Any) -> etree._Element:
    outline, references = points_of(segment.Coords), " ".join(f"hwsep_tag_{kind}" for kind in kinds if kind)
    element = _add(parent, name, ID=segment.id, TAGREFS=references or None, **_box(outline), **more)
    _add(_add(element, "Shape"), "Polygon", POINTS=_points(outline))
    return element


def _add(parent: etree._Element, name: str, **attributes: Any) -> etree._Element:
    given = {key: str(value) for key, value in attributes.items() if value is not None}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", given)


def _whole(size: dict[str, int]) -> dict[str, int]:
    return {"HPOS": 0, "VPOS": 0, **size}


def _box(outline: np.ndarray) -> dict[str, int]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), (*outline.min(axis=0), *np.ptp(outline, axis=0))))


def _points(points: np.ndarray) -> str:
    return " ".join(map(str, points.ravel()))
