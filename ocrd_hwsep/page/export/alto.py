"""ALTO 4, with the classes as tags. What came from ALTO is said again."""

from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

import numpy as np
from lxml import etree
from ocrd_models.ocrd_page import PageType, SeparatorRegionType, TextLineType, TextRegionType

from ...layout import MARKS
from ...runtime.file_names import digest, printable
from ..geometry import fit_baseline, points_of
from ..labels import entry_of, given_structure, label_of
from ..marks import holds_handwriting, is_picture, kind_of
from ..orientation import orientation_of, text_angles
from ..read.alto import DIRECTIONS
from ..read.alto_rest import BOX, OUR_TAG, OURS, kept_rest
from ..regions import text_regions
from ..text import ranked, row_of, text_of, words_as_read
from ..tree import all_regions
from ..view import rotation

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
SCHEMA = {
    "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation": (
        f"{NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-4.xsd"
    )
}
BASE_DIRECTIONS: dict[str | None, str] = {long: short for short, long in DIRECTIONS.items()}


def to_alto(page: PageType, image: str, number: int) -> bytes:
    """`number` counts the pages of the workspace from 1. Blocks are flat, and in reading order."""
    root, kept = etree.Element(f"{{{NAMESPACE}}}alto", SCHEMA, nsmap={None: NAMESPACE}), kept_rest(page)
    description = _add(root, "Description")
    _add(description, "MeasurementUnit").text = "pixel"
    _add(_add(description, "sourceImageInformation"), "fileName").text = printable(image)
    _restore(description, kept.xpath("OCRProcessing | Processing"))
    software = _add(_add(description, "Processing", ID=f"{OURS}export"), "processingSoftware")
    _add(software, "softwareName").text = "ocrd_hwsep"
    _add(software, "softwareVersion").text = version("ocrd_hwsep")
    _restore(root, kept.findall("Styles"))
    _restore(tags := _add(root, "Tags"), kept.findall("Tags/*"))
    size = {"WIDTH": page.imageWidth, "HEIGHT": page.imageHeight}
    facts = {**kept.attrib, "ID": f"{OURS}page", "PHYSICAL_IMG_NR": number}
    sheet = _add(_add(root, "Layout"), "Page", **facts, **size)
    space = _add(sheet, "PrintSpace", **_box(points_of(page.Border.Coords)) if page.Border else _whole(size))

    writer, angles = _Writer(), dict(text_angles(page, orientation_of(page)))
    for region in text_regions(page):
        writer.add_block(space, region, angles[region.id], region.readingDirection or page.readingDirection)
    for region in all_regions(page):
        kind = kind_of(region)
        if kind in MARKS or holds_handwriting(region) or isinstance(region, SeparatorRegionType):
            writer.add(space, "GraphicalElement", region, [kind or holds_handwriting(region) and "handwritten"])
        elif is_picture(region) and entry_of(region).get("class") != "noise":
            writer.add(space, "Illustration", region, [kind], TYPE=kept_rest(region).get("TYPE", kind))

    known = set(root.xpath("//@ID"))
    for tag, label in writer.tags.items():
        if tag not in known:
            _add(tags, "OtherTag", ID=tag, LABEL=printable(label))
    for block in space:
        if block.get("IDNEXT") not in known:  # a ComposedBlock
            block.attrib.pop("IDNEXT", None)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


class _Writer:
    def __init__(self) -> None:
        self.tags: dict[str, str] = {}  # the label of each that is referred to

    def add(self, parent: etree._Element, name: str, segment: Any, kinds: list[Any], **more: Any) -> etree._Element:
        """Given tags come first, since Kraken takes the first for the type."""
        outline, kept = points_of(segment.Coords), kept_rest(segment)
        tags = {OUR_TAG + kind: kind for kind in kinds if kind}
        given = None if kept.get("TAGREFS") else (given_structure(segment) or {}).get("type")
        if given and given not in kinds:
            tags = {f"type_{digest(printable(given), 8)}": given} | tags
        self.tags |= tags
        references = " ".join([*kept.get("TAGREFS", "").split(), *tags]) or None
        attributes = {"ID": segment.id, **kept.attrib, "TAGREFS": references, **_box(outline), **more}
        return _outlined(_add(parent, name, **attributes), outline)

    def add_block(self, space: etree._Element, region: TextRegionType, angle: float, direction: str | None) -> None:
        mixed = entry_of(region).get("mixed") == "true"
        kinds = [_class_of(region), "mixed" if mixed else None]
        turn = f"{angle % 360:g}" if angle else None
        block = self.add(space, "TextBlock", region, kinds, ROTATION=turn, BASEDIRECTION=BASE_DIRECTIONS.get(direction))
        # As in PAGE, lines that were never classified are what their region is.
        inherited = None if mixed or any(line.production or entry_of(line) for line in region.TextLine) else kinds[0]
        for line in region.TextLine:
            self._add_line(block, line, _class_of(line) or inherited, angle)
        if not region.TextLine and not region.TextRegion:
            _add_rows(block, region, angle)

    def _add_line(self, block: etree._Element, line: TextLineType, kind: str | None, angle: float) -> None:
        """Kraken passes over a line without a baseline."""
        outline, kept = points_of(line.Coords), kept_rest(line)
        baseline = points_of(line.Baseline) if line.Baseline else fit_baseline(None, outline, angle)
        direction = BASE_DIRECTIONS.get(line.readingDirection)
        element = self.add(block, "TextLine", line, [kind], BASELINE=_points(baseline), BASEDIRECTION=direction)
        if line.Word and (any(map(text_of, line.Word)) or not text_of(line)):
            for position, word in enumerate(words_as_read(line)):
                if position:
                    _add(element, "SP")
                _restore(self.add(element, "String", word, [_class_of(word)], **_content(word)), kept_rest(word))
            _divide(element, kept.find("HYP"))
        elif kept.find("String") is not None and _letters(kept) == "".join(text_of(line).split()):
            _restore(element, kept)
            for string in element.iterfind("{*}String"):
                string.attrib.update({key: string.get(key, str(value)) for key, value in _box(outline).items()})
        else:
            _add(element, "String", **_box(outline), **_content(line))


def _add_rows(block: etree._Element, region: TextRegionType, angle: float) -> None:
    """ALTO has text only in lines, and its readers want a place for each. So the rows share the region evenly."""
    rows, turn = text_of(region).splitlines(), rotation(angle)[:2, :2]
    upright = points_of(region.Coords) @ turn.T
    (left, top), (right, bottom) = upright.min(axis=0), upright.max(axis=0)
    edges = np.linspace(top, bottom, len(rows) + 1)
    for number, (row, above, below) in enumerate(zip(rows, edges, edges[1:]), 1):
        corners = np.array([(left, above), (right, above), (right, below), (left, below)]) @ turn
        outline = corners.round().astype(int).clip(0)
        place = {**_box(outline), "BASELINE": _points(fit_baseline(None, outline, angle))}
        line = _add(block, "TextLine", ID=f"{region.id}_{OURS}row{number}", TAGREFS=block.get("TAGREFS"), **place)
        _add(_outlined(line, outline), "String", CONTENT=row, **_box(outline))


def _divide(line: etree._Element, hyphen: etree._Element | None) -> None:
    """In PAGE the hyphen is part of the last word."""
    last = line[-1]
    if hyphen is not None and last.get("CONTENT").endswith(mark := hyphen.get("CONTENT", "").strip()):
        last.set("CONTENT", last.get("CONTENT").removesuffix(mark))
        _restore(line, [hyphen])


def _letters(line: etree._Element) -> str:
    return "".join("".join(line.xpath("String/@CONTENT | HYP/@CONTENT")).split())


def _restore(parent: etree._Element, kept: Iterable[etree._Element]) -> None:
    for child in list(kept):
        for element in child.iter(etree.Element):
            element.tag = element.tag if element.tag.startswith("{") else f"{{{NAMESPACE}}}{element.tag}"
        parent.append(child)


def _class_of(segment: Any) -> str | None:
    label = label_of(segment)
    return label.kind if label else None


def _content(segment: Any) -> dict[str, Any]:
    confidence = ranked(segment.TextEquiv)[0].conf if segment.TextEquiv else None
    return {"CONTENT": row_of(segment), "WC": confidence}


def _outlined(element: etree._Element, outline: np.ndarray) -> etree._Element:
    _add(_add(element, "Shape"), "Polygon", POINTS=_points(outline))
    return element


def _add(parent: etree._Element, name: str, /, **attributes: Any) -> etree._Element:
    given = {key: str(value) for key, value in attributes.items() if value is not None}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", given)


def _whole(size: dict[str, int]) -> dict[str, int]:
    return {"HPOS": 0, "VPOS": 0, **size}


def _box(outline: np.ndarray) -> dict[str, int]:
    return dict(zip(BOX, (*outline.min(axis=0), *np.ptp(outline, axis=0))))


def _points(points: np.ndarray) -> str:
    return " ".join(map(str, points.ravel()))
