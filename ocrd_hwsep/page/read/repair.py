"""Ids and coordinates that would break the schema or OCR-D. Each repair yields a message that names the segment."""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np
import shapely
from lxml import etree
from ocrd_utils import make_xml_id

from ..geometry import band_around, box_around, parse_points, to_points
from ..xmlfile import name_of
from .dialects import PAGE

PLAIN_POINTS = re.compile(r"(\d{1,6},\d{1,6} )+\d{1,6},\d{1,6}", re.ASCII)
SEGMENT = re.compile(r"\w+Region|TextLine|Word|Glyph|Grapheme|Border|PrintSpace")
NEEDS_ID = re.compile(r"\w+Region|TextLine|Word|Glyph|Grapheme|\w+Group(Indexed)?|Relation|Layer|NonPrintingChar")
LINE_HEIGHT = 1 / 60  # of the page's longer side, for a line that has only a baseline


def repair_ids(root: etree._Element) -> Iterator[str]:
    """Make ids present, valid and unique. Of two segments with one id, the first keeps it."""
    elements = [element for element in root.iter(PAGE + "*") if NEEDS_ID.fullmatch(name_of(element))]
    taken = {element.get("id") for element in elements}
    if root.get("pcGtsId") in taken:
        root.attrib.pop("pcGtsId", None)
    numbers = count(2)
    seen: dict[str, str] = {}
    for element in elements:
        old = element.get("id", "")
        new = _valid_id(old.strip() or name_of(element))
        if new != old or old in seen:
            stem = new
            while new in taken:
                new = f"{stem}_{next(numbers)}"
            taken.add(new)
            element.set("id", new)
            fault = "is used twice" if old in seen else "is not a valid id"
            yield f"{old} {fault}; now {new}" if old else f"a {name_of(element)} has no id; now {new}"
        seen.setdefault(old, new)
    for element in root.xpath("//*[@regionRef]"):
        if (target := element.get("regionRef")) in seen:
            element.set("regionRef", seen[target])
        elif "RegionRef" in name_of(element):
            element.getparent().remove(element)
            yield f"the reference to {target} leads nowhere and is left out"


def repair_coordinates(page: etree._Element, width: int, height: int) -> Iterator[str]:
    """Give every segment an outline of whole, non-negative pixels. Outlines that the schema accepts stay."""
    segments = [element for element in page.iter(PAGE + "*") if SEGMENT.fullmatch(name_of(element))]
    for segment in reversed(segments):  # children first: a missing outline is made from theirs
        name = segment.get("id") or name_of(segment)
        baseline = segment.find(PAGE + "Baseline")
        if baseline is not None and len(_tidy(baseline)) < 2:
            segment.remove(baseline)
            yield f"{name} has a Baseline of fewer than two points, which is left out"
        coords = segment.find(PAGE + "Coords")
        if coords is None:
            coords = etree.SubElement(segment, PAGE + "Coords")
        before = coords.get("points", "")
        points = _tidy(coords)
        shape = shapely.Polygon(points if len(points) > 2 else None)
        if not shape.convex_hull.area:
            if not segment.get("id"):  # a Border or PrintSpace of no size says nothing
                segment.getparent().remove(segment)
                yield f"{name} has no area and is left out"
                continue
            coords.set("points", to_points(_stand_in(segment, points, LINE_HEIGHT * max(width, height))))
            yield f"{name} has {'an outline without area' if len(points) else 'no outline'}; one was made for it"
        elif "-" in before:
            yield f"{name} has negative coordinates, which are now 0"
        elif width and height and (points.min(axis=0) >= (width, height)).any():
            yield f"{name} lies outside the page"
        elif not shape.is_valid:
            yield f"{name} has an outline that crosses or touches itself"


def _valid_id(text: str) -> str:
    """Core takes some characters for letters that XML does not, such as ²."""
    valid = make_xml_id(text)
    try:
        etree.QName(valid)
    except ValueError:
        return make_xml_id(valid.encode("ascii", "ignore").decode() or "id")
    return valid


def _tidy(element: etree._Element) -> np.ndarray:
    text = element.get("points", "")
    points = parse_points(text)
    if not PLAIN_POINTS.fullmatch(text):
        element.set("points", to_points(points))
    return points


def _stand_in(segment: etree._Element, points: np.ndarray, line_height: float) -> np.ndarray:
    """The box around what the segment holds, or a band along its baseline, or else a dot."""
    inner = [parse_points(coords.get("points")) for coords in segment.iterfind(f"*/{PAGE}Coords")]
    baseline = segment.find(PAGE + "Baseline")
    if not inner and baseline is not None:
        band = band_around(parse_points(baseline.get("points")), line_height)
        if shapely.Polygon(band).is_valid:
            return band
        inner = [band]
    known = np.vstack([points, *inner])
    if not len(known):
        outer = (parse_points(text) for text in reversed(segment.xpath("ancestor::*/*/@points")))
        known = next((outline[:1] for outline in outer if len(outline)), np.zeros((1, 2), int))
    return box_around(known)
