"""ALTO as eScriptorium exports it, read for training."""

from pathlib import Path

import numpy as np
from lxml import etree

from ...errors import InputError
from ...layout import Label, Layout, Line, Region, Word
from ..geometry import band_around, box_around, parse_points
from ..labels import class_named
from .repair import LINE_HEIGHT


def image_filename(root: etree._Element) -> str:
    return root.findtext("{*}Description/{*}sourceImageInformation/{*}fileName", "").strip()


def read_alto(root: etree._Element, path: str | Path) -> Layout:
    """Blocks, lines and words, labelled by the tags that name a class. Lengths are in the file's own unit."""
    pages = root.findall("{*}Layout/{*}Page")
    if len(pages) != 1:
        raise InputError(f"{path}: one page is expected in an ALTO file, but this has {len(pages)}")
    size = _numbers(pages[0], "WIDTH", "HEIGHT")
    width, height = size[0].tolist() if len(size) else (0, 0)
    tags = {tag.get("ID"): class_named(tag.get("LABEL", "")) for tag in root.iterfind("{*}Tags/*")}

    def label(element: etree._Element) -> Label | None:
        return next((Label(kind) for tag in element.get("TAGREFS", "").split() if (kind := tags.get(tag))), None)

    def read_line(element: etree._Element) -> Line:
        outline, baseline = _outline(element), parse_points(element.get("BASELINE"))
        if not len(outline) and len(baseline) > 1:
            outline = band_around(baseline, LINE_HEIGHT * max(width, height))
        # A String often holds a whole line, so it counts as a word only if it has a label of its own.
        words = [Word(_outline(word), word.get("ID"), label(word)) for word in element.iterfind("{*}String")]
        words = words if all(word.label and len(word.polygon) for word in words) else []
        return Line(outline, element.get("ID"), label(element), 0, words, baseline if len(baseline) > 1 else None)

    layout = Layout(width, height)
    for block in pages[0].iter("{*}TextBlock"):
        lines = [line for line in map(read_line, block.iterfind("{*}TextLine")) if len(line.polygon)]
        outline = _outline(block)
        if not len(outline) and lines:
            outline = box_around(np.vstack([line.polygon for line in lines]))
        if len(outline):
            layout.regions.append(Region(outline, block.get("ID"), label(block), lines=lines))
    return layout


def in_pixels(root: etree._Element) -> bool:
    return root.findtext("{*}Description/{*}MeasurementUnit", "pixel").strip().lower() == "pixel"


def _numbers(element: etree._Element, *names: str) -> np.ndarray:
    return parse_points(" ".join(element.get(name, "").replace(",", ".") for name in names))


def _outline(element: etree._Element) -> np.ndarray:
    """The polygon, or else the box, or else no points."""
    polygon = element.find("{*}Shape/{*}Polygon")
    if polygon is not None and len(points := parse_points(polygon.get("POINTS"))) > 2:
        return points
    box = _numbers(element, "HPOS", "VPOS", "WIDTH", "HEIGHT")
    return box_around(box.cumsum(axis=0)) if len(box) == 2 and box[1].all() else box[:0]
