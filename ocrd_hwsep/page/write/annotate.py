"""Writing a labelled layout into a PAGE."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import (
    BaselineType,
    CoordsType,
    PageType,
    TableRegionType,
    TextLineType,
    TextRegionType,
    WordType,
)
from ocrd_models.ocrd_page_generateds import TextTypeSimpleType

from ...errors import InputError
from ...layout import CLASSES, Label, Layout, Line, Region, Segment
from .. import custom, order
from ..corrected import shares_of
from ..geometry import fit_inside, page_shape, points_of, shape_of, to_points
from ..labels import UNCERTAIN, given_structure, is_corrected, label_of, new_id, set_label
from ..orientation import normal, orientation_of, turn
from ..regions import read_findings, text_regions, text_segments
from ..text import rebuild_regions
from ..tree import all_regions, subregions
from ..view import SMALLEST_SKEW
from .beyond_regions import predecessor
from .containment import fit_layout
from .given_labels import impose_labels
from .marks import write_marks, write_pictures, write_verdict
from .mixed_regions import cut_region
from .region_types import marginalia
from .right_to_left import right_to_left_ids

LEVELS = ("region", "line", "word")
BROADER = {"typewritten": "printed", "medieval": "handwritten"}
INHERITED = (  # by the parts of a region that is cut
    *("type_", "orientation", "readingOrientation", "readingDirection", "textLineOrder"),
    *("primaryLanguage", "secondaryLanguage", "primaryScript", "secondaryScript", "Roles"),
)


@dataclass(frozen=True)
class Options:
    """The parameters of `ocrd-hwsep-classify` that decide what is written."""

    output_level: str = "line"
    keep_labels: bool = False
    split_mixed: bool = False
    min_confidence: float = 0.0
    type_map: Mapping[str, str] = field(default_factory=dict)
    find_missed: bool = False
    marks: bool = True

    def __post_init__(self) -> None:
        for name, values, known in (
            ("output_level", [self.output_level], LEVELS),
            ("a key of type_map", self.type_map.keys(), (*CLASSES, UNCERTAIN)),
            ("a value of type_map", self.type_map.values(), [role.value for role in TextTypeSimpleType]),
        ):
            for value in values:
                if value not in known:
                    raise InputError(f"{name} is {value!r}, but must be one of: {', '.join(known)}")


def annotate(page: PageType, layout: Layout, options: Options | None = None) -> None:
    """Label the segments that the layout names by id, and add those without one, down to the output level.

    The layout is in the page's coordinates. It is changed to match what is written.
    """
    options = options or Options()
    imposed = impose_labels(page, layout, options.keep_labels)
    fit_layout(page, layout, with_words=options.output_level == "word")
    if layout.orientation is not None:
        turn(page, layout.orientation)
    writer = _Writer(page, options, imposed, layout.orientation)
    written = [pair for region in layout.regions for pair in writer.add(region)]
    _set_types(written, options, orientation_of(page) if layout.orientation is None else layout.orientation)
    write_pictures(page, layout.pictures)
    if options.marks:
        write_marks(page, layout.marks)
    if layout.handwriting is not None:
        write_verdict(page, layout.handwriting)
    rank = {element.id: position for position, element in enumerate(text_regions(page))}
    layout.regions = sorted((region for region, _ in written), key=lambda region: rank[region.id])
    layout.handwriting, layout.marks, layout.pictures = read_findings(page)
    layout.orientation = None if page.orientation is None else orientation_of(page)


def _set_types(written: list[tuple[Region, TextRegionType]], options: Options, orientation: float) -> None:
    beside = marginalia([region for region, _ in written], orientation)
    for region, element in written:
        label = label_of(element) if element.production else None
        kind = label.kind if label else UNCERTAIN
        mapped = options.type_map.get(kind) or options.type_map.get(BROADER.get(kind, kind))
        role = "marginalia" if region in beside and label and label.route == "hand" else "paragraph"
        has_zone = "type" in (given_structure(element) or {})  # eScriptorium would prefer a @type to it
        element.type_ = mapped or element.type_ or (None if has_zone else role)


class _Writer:
    def __init__(self, page: PageType, options: Options, imposed: dict[Segment, str], angle: float | None) -> None:
        """`imposed` holds the @production of segments whose label is not the model's, and `angle` is the layout's."""
        self.page, self.options, self.imposed, self.angle = page, options, imposed, angle
        self.given, self.backwards = text_regions(page), right_to_left_ids(page)
        self.last_behind: dict[str | None, str] = {}  # the newest region that was put behind each given one
        self.elements = {element.id: element for element in (*all_regions(page), *text_segments(page))}
        self.parents = {child.id: parent for parent in (page, *all_regions(page)) for child in subregions(parent)}
        self.tables = [region for region in all_regions(page) if isinstance(region, TableRegionType)]

    def add(self, region: Region) -> list[tuple[Region, TextRegionType]]:
        """Write one region. It comes out as several if it is cut."""
        backwards = (region.id or self.page.id) in self.backwards
        element = self.elements[region.id] if region.id else self._new_region(region)
        self._turn(region, element)
        parts = self._cut(region, element) if self.options.split_mixed else [(region, element)]
        for part, element in parts:
            self._label(element, part, **shares_of(part))
            for number, line in enumerate(part.lines, 1):
                if line.id or self.options.output_level != "region":
                    self._add_line(element, line, number, line.id in self.backwards if line.id else backwards)
            element.TextLine = [self.elements[line.id] for line in part.lines if line.id]
        return parts

    def _turn(self, region: Region, element: TextRegionType) -> None:
        """Give the region an @orientation if its text does not run as it would inherit."""
        angle = self.angle if region.orientation is None else region.orientation
        ancestor: Any = element
        while ancestor is not self.page and getattr(ancestor, "orientation", None) is None:
            ancestor = self.parents[ancestor.id]
        differs = angle is not None and abs(normal(angle - orientation_of(ancestor))) >= SMALLEST_SKEW
        if angle is not None and differs and not element.readingOrientation:
            turn(element, angle)

    def _add_line(self, parent: TextRegionType, line: Line, number: int, backwards: bool) -> None:
        if line.id is None:
            new = self._new(TextLineType, line, "line", parent.id, number)
            new.Baseline = None if line.baseline is None else BaselineType(points=to_points(line.baseline))
        element = self.elements[line.id]
        if backwards and self.options.output_level == "word" and line.words and not element.Word:
            element.readingDirection = "right-to-left"  # then OCR-D takes the words from the last to the first
        self._label(element, line)
        for number, word in enumerate(line.words, 1):
            if word.id is None and self.options.output_level == "word":
                element.Word.append(self._new(WordType, word, "word", line.id, number))
            if word.id:
                self._label(self.elements[word.id], word)

    def _new(self, kind: Any, segment: Segment, level: str, parent_id: str | None, number: int) -> Any:
        candidates = (new_id(level, parent_id, each) for each in count(number))
        segment.id = next(candidate for candidate in candidates if candidate not in self.elements)
        self.elements[segment.id] = kind(id=segment.id, Coords=CoordsType(points=to_points(segment.polygon)))
        return self.elements[segment.id]

    def _new_region(self, region: Region) -> TextRegionType:
        """It is nested in the table that holds it, if there is one."""
        element = self._new(TextRegionType, region, "region", None, len(self.parents) + 1)
        shape = shape_of(region.polygon)
        holders = (table for table in self.tables if _holds(table, region.polygon, shape))
        self.parents[element.id] = next(holders, self.page)
        self.parents[element.id].TextRegion.append(element)
        if self.given:
            self._enter_among_given(region)
        else:
            order.enter(self.page, [element.id])
        return element

    def _enter_among_given(self, region: Region) -> None:
        if not order.reading_order(self.page):
            order.enter(self.page, [each.id for each in self.given])
        listed = set(order.reading_order(self.page))
        others = [each for each in self.given if each.id in listed]
        index = predecessor(region.polygon, [points_of(each.Coords) for each in others], self.angle or 0)
        neighbour = None if index is None else others[index].id
        order.enter(self.page, [str(region.id)], after=self.last_behind.get(neighbour, neighbour), first=True)
        self.last_behind[neighbour] = str(region.id)

    def _cut(self, region: Region, element: TextRegionType) -> list[tuple[Region, TextRegionType]]:
        if subregions(element) or region in self.imposed:
            return [(region, element)]
        parent = self.parents[element.id]
        room = page_shape(self.page) if parent is self.page else shape_of(points_of(parent.Coords))
        parts = cut_region(region, room | shape_of(region.polygon))
        if len(parts) < 2:
            return [(region, element)]
        if not order.reading_order(self.page):
            order.enter(self.page, [each.id for each in text_regions(self.page)])
        if element.id not in order.reading_order(self.page) and parent is self.page:
            order.enter(self.page, [element.id])

        element.set_Coords(CoordsType(points=to_points(parts[0].polygon)))  # this also drops its derived images
        others = [self._new(TextRegionType, part, "region", element.id, n) for n, part in enumerate(parts[1:], 2)]
        fit_layout(self.page, Layout(0, 0, parts), with_words=self.options.output_level == "word")
        position = [each.id for each in parent.TextRegion].index(element.id) + 1
        parent.TextRegion[position:position] = others
        if element.id in order.reading_order(self.page):
            order.enter(self.page, [other.id for other in others], after=element.id)

        elements, zone = [element, *others], given_structure(element)
        rebuild_text = bool(element.TextEquiv) and any(line.TextEquiv for line in element.TextLine)
        for part, each in zip(parts, elements):
            vars(each).update({name: getattr(element, name) for name in INHERITED})
            each.TextLine = [self.elements[line.id] for line in part.lines if line.id]
            if zone and each is not element:
                each.custom = custom.put(each.custom, "structure", zone)
        if rebuild_text:
            rebuild_regions(self.page, {each.id for each in elements})
        return list(zip(parts, elements))

    def _label(self, element: Any, segment: Segment, **more: str) -> None:
        label, imposed = segment.label or Label(UNCERTAIN, 0), self.imposed.get(segment)
        if imposed and is_corrected(element):
            more["corrected"] = "true"
        doubtful = label.confidence < self.options.min_confidence and not imposed
        set_label(element, UNCERTAIN if doubtful else label.kind, label.confidence, **more)
        element.production = imposed or element.production


def _holds(table: Any, polygon: np.ndarray, shape: shapely.Geometry) -> bool:
    room = shape_of(points_of(table.Coords))
    return room.covers(shape) and np.array_equal(fit_inside([polygon], [room])[0], polygon)  # type: ignore[arg-type]
