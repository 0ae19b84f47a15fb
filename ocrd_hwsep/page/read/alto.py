"""ALTO of versions 2 to 4 as PAGE, which is then repaired and read like any other."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from lxml import etree
from lxml.etree import _Element as Element
from ocrd_models.ocrd_page import PcGtsType

from ...errors import InputError
from ...layout import Layout
from .. import custom
from ..geometry import NUMBER, box_around, to_points
from ..labels import PRODUCTION_OF, class_named
from ..regions import read_layout
from ..xmlfile import name_of
from .alto_rest import BOX, OUR_TAG, keep_rest, rest_of
from .dialects import PAGE
from .document import build_page

UNITS_AN_INCH = {"mm10": 254, "inch1200": 1200}
REGIONS = {"TextBlock": "TextRegion", "Illustration": "ImageRegion", "GraphicalElement": "SeparatorRegion"}
DIRECTIONS = {"ltr": "left-to-right", "rtl": "right-to-left", "ttb": "top-to-bottom", "btt": "bottom-to-top"}
HEAD = ("{*}Description/{*}OCRProcessing", "{*}Description/{*}Processing", "{*}Styles", "{*}Tags")
DISTORTION = 1.02  # the most by which the page's proportions may differ from the image's


def image_filename(root: Element) -> str:
    return root.findtext("{*}Description/{*}sourceImageInformation/{*}fileName", "").strip()


def in_pixels(root: Element) -> bool:
    return _unit(root) == "pixel"


def read_alto(root: Element, path: str | Path) -> Layout:
    """Blocks, lines and words, labelled by the tags that name a class. Lengths are in the file's own unit."""
    size = _size(_page(root, path))
    return read_layout(build_page(_Converter(root, np.ones(2)).document(size), path, quiet=True).Page)


def alto_as_page(
    root: Element, path: str | Path, sizes: list[tuple[int, int]], dpi: tuple[float, float] | None = None
) -> PcGtsType:
    """On the pixels of an image that can be seen in any of these sizes, such as stored and upright."""
    declared = _size(_page(root, path))
    is_version_2 = "ns-v2#" in root.tag  # its schema has tenths of a millimetre as the default
    unit = _unit(root, "mm10" if is_version_2 and dpi else "pixel")
    if declared.all():  # whatever the unit, and also if the file was made for a larger copy of the scan
        size = next((size for size in sizes if max(size / declared) <= DISTORTION * min(size / declared)), None)
        if size is None:
            raise InputError(
                f"{path}: a page of {declared[0]:g} x {declared[1]:g} ({_unit(root)}) "
                f"does not have the shape of the image, {sizes[0][0]} x {sizes[0][1]} pixels"
            )
        scale = size / declared
    elif unit == "pixel":
        size, scale = sizes[0], np.ones(2)
    elif dpi and unit in UNITS_AN_INCH:
        size, scale = sizes[0], np.array(dpi, float) / UNITS_AN_INCH[unit]
    else:
        raise InputError(f"{path}: lengths in {unit} need the Page's WIDTH and HEIGHT, or the image's DPI")
    return build_page(_Converter(root, scale).document(np.array(size)), path)


class _Converter:
    def __init__(self, root: Element, scale: np.ndarray) -> None:
        self.root, self.scale = root, scale
        self.tags = {
            tag.get("ID"): tag.get("LABEL", "")
            for tag in root.iterfind("{*}Tags/*")
            if name_of(tag) != "NamedEntityTag" and not tag.get("ID", "").startswith(OUR_TAG)
        }
        self.count = 0

    def document(self, size: np.ndarray) -> Element:
        root = etree.Element(PAGE + "PcGts")
        page = _add(root, "Page", imageFilename=image_filename(self.root))
        page.attrib.update({"imageWidth": f"{size[0]:.0f}", "imageHeight": f"{size[1]:.0f}"})
        order = _add(_add(page, "ReadingOrder"), "OrderedGroup", id="alto_order")
        self._blocks(self.root.iterfind("{*}Layout/{*}Page/*/*"), page, order)
        references = self.root.iterfind("{*}ReadingOrder//{*}ElementRef")
        stated = dict.fromkeys(name for each in references for name in each.get("REF", "").split())
        entries = {entry.get("regionRef"): entry for entry in order.iter(PAGE + "RegionRefIndexed")}
        if stated.keys() & entries.keys():
            order[:] = [entries[name] for name in stated | entries if name in entries]
        for entry in order.iterdescendants():
            entry.set("index", str(self._number()))
        head = [each for path in HEAD for each in self.root.iterfind(path)]
        self._keep(self.root.find("{*}Layout/{*}Page"), page, head)
        return root

    def _blocks(self, blocks: Iterable[Element], parent: Element, order: Element) -> None:
        """A ComposedBlock that is no table becomes a group in the reading order."""
        for block in blocks:
            kind = name_of(block)
            if kind == "ComposedBlock" and block.get("TAGREFS"):
                for inner in block:
                    inner.set("TAGREFS", f"{inner.get('TAGREFS', '')} {block.get('TAGREFS')}".strip())
            if kind == "ComposedBlock" and block.get("TYPE", "").lower() == "table":
                self._blocks(block, self._segment(block, parent, "TableRegion"), order)
            elif kind == "ComposedBlock":
                self._blocks(block, parent, _add(order, "OrderedGroupIndexed", id=self._id(block)))
            elif kind in REGIONS:
                region = self._segment(block, parent, REGIONS[kind])
                self._keep(block, region)
                if len(turn := _numbers(block.get("ROTATION"))) and turn[0] % 360:
                    region.set("orientation", f"{180 - (180 - turn[0]) % 360:g}")
                if kind == "TextBlock":
                    _add(order, "RegionRefIndexed", regionRef=region.get("id"))
                    _text(region, "\n".join(self._line(line, region) for line in block.iterfind("{*}TextLine")))

    def _line(self, source: Element, region: Element) -> str:
        line = self._segment(source, region, "TextLine")
        baseline, outline = _numbers(source.get("BASELINE")), _outline(source)
        if len(baseline) == 1 and len(outline):  # before ALTO 4.2, only its height
            baseline = np.array([outline[:, 0].min(), baseline[0], outline[:, 0].max(), baseline[0]])
        if len(baseline) > 3:
            _add(line, "Baseline", points=to_points(_pairs(baseline) * self.scale))

        strings, texts = source.findall("{*}String"), []
        for part in source:
            if name_of(part) == "String":
                texts.append(part.get("CONTENT", "").strip())
            elif name_of(part) == "HYP" and texts:
                texts[-1] += part.get("CONTENT", "").strip()
        is_whole = len(strings) == 1 and (len(texts[0].split()) != 1 or not strings[0].get("ID"))
        if is_whole:  # the String stands for the line
            self._type(line, f"{source.get('TAGREFS', '')} {strings[0].get('TAGREFS', '')}")
        if is_whole or not all(len(_outline(string)) for string in strings):
            self._keep(source, line, [part for part in source if name_of(part) != "Shape"])
        else:
            # OCR-D takes the Words of such a line from the last to the first.
            backwards = line.get("readingDirection") == "right-to-left"
            for string, text in list(zip(strings, texts))[:: -1 if backwards else 1]:
                _text(word := self._segment(string, line, "Word"), text, string.get("WC"))
                self._keep(string, word, [part for part in string if name_of(part) != "Shape"])
            self._keep(source, line, source.findall("{*}HYP"))
        return _text(line, " ".join(filter(None, texts)), strings[0].get("WC") if is_whole else None)

    def _keep(self, source: Element, segment: Element, children: Iterable[Element] = ()) -> None:
        keep_rest(segment, rest_of(source, list(children), self._scaled))

    def _scaled(self, tree: Element) -> Element:
        for element in tree.iter():
            for name, scale in zip(BOX, np.tile(self.scale, 2)):
                if len(length := _attributes(element, name)):
                    element.set(name, f"{length[0] * scale:.0f}")
        etree.strip_elements(tree, "{*}Shape")
        return tree

    def _segment(self, source: Element, parent: Element, kind: str) -> Element:
        segment = _add(parent, kind, id=self._id(source))
        _add(segment, "Coords", points=to_points(_outline(source) * self.scale))
        self._type(segment, source.get("TAGREFS", ""))
        if direction := DIRECTIONS.get(source.get("BASEDIRECTION", "")):
            segment.set("readingDirection", direction)
        return segment

    def _type(self, segment: Element, references: str) -> None:
        """Of several tags, one that names a class counts. The class that our own export gave is the label."""
        for name in references.split():
            if production := name.startswith(OUR_TAG) and PRODUCTION_OF.get(name.removeprefix(OUR_TAG)):
                segment.set("production", production)
        if labels := [label for name in references.split() if (label := self.tags.get(name))]:
            segment.set("custom", custom.put("", "structure", {"type": next(filter(class_named, labels), labels[0])}))

    def _id(self, source: Element) -> str:
        return source.get("ID") or f"alto_{name_of(source)}{self._number()}"

    def _number(self) -> int:
        self.count += 1
        return self.count


def _add(parent: Element, name: str, **attributes: str) -> Element:
    return etree.SubElement(parent, PAGE + name, attributes)


def _text(segment: Element, text: str, confidence: str | None = None) -> str:
    if text.strip():
        equiv = _add(segment, "TextEquiv", **({"conf": confidence} if confidence else {}))
        _add(equiv, "Unicode").text = text.strip()
    return text


def _unit(root: Element, default: str = "pixel") -> str:
    return root.findtext("{*}Description/{*}MeasurementUnit", default).strip().lower()


def _page(root: Element, path: str | Path) -> Element:
    pages = root.findall("{*}Layout/{*}Page")
    if len(pages) != 1:
        raise InputError(f"{path}: one page is expected in an ALTO file, but this has {len(pages)}")
    return pages[0]


def _size(page: Element) -> np.ndarray:
    """Zeros if it is not given."""
    size = _attributes(page, "WIDTH", "HEIGHT")
    return size if len(size) == 2 and size.min() >= 1 else np.zeros(2)


def _numbers(text: str | None) -> np.ndarray:
    return np.array(NUMBER.findall(text or ""), float).clip(-1e9, 1e9)


def _attributes(element: Element, *names: str) -> np.ndarray:
    return _numbers(" ".join(element.get(name, "").replace(",", ".") for name in names))


def _pairs(numbers: np.ndarray) -> np.ndarray:
    return numbers[: len(numbers) // 2 * 2].reshape(-1, 2)


def _outline(element: Element) -> np.ndarray:
    """The polygon, or else the box, or else no points."""
    polygon = element.find("{*}Shape/{*}Polygon")
    if polygon is not None and len(points := _pairs(_numbers(polygon.get("POINTS")))) > 2:
        return points
    box = _pairs(_attributes(element, *BOX))
    return box_around(box.cumsum(axis=0)) if len(box) == 2 and box[1].all() else box[:0]
