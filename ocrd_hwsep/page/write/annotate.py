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
    TextEquivType,
    TextLineType,
    TextRegionType,
    WordType,
)
from ocrd_models.ocrd_page_generateds import TextTypeSimpleType

from ...errors import InputError
from ...layout import CLASSES, Label, Layout, Line, Region, Segment
from .. import order
from ..geometry import fit_inside, points_of, shape_of, to_points
from ..labels import CLASS_OF, UNCERTAIN, label_of, new_id, set_label
from ..regions import all_regions, subregions, text_regions, text_segments
from .containment import fit_layout, page_shape
from .mixed_regions import cut_region
from .region_types import marginalia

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
    fit_layout(page, layout, with_words=options.output_level == "word")
    writer = _Writer(page, options)
    written = [pair for region in layout.regions for pair in writer.add(region)]
    layout.regions = [region for region, _ in written]
    beside = marginalia(layout.regions, page.orientation or 0)
    for region, element in written:
        label = label_of(element) if element.production else None
        kind = label.kind if label else UNCERTAIN
        mapped = options.type_map.get(kind) or options.type_map.get(BROADER.get(kind, kind))
        role = "marginalia" if region in beside and label and label.route == "hand" else "paragraph"
        element.type_ = mapped or element.type_ or role


class _Writer:
    def __init__(self, page: PageType, options: Options) -> None:
        self.page, self.options = page, options
        self.elements = {element.id: element for element in (*all_regions(page), *text_segments(page))}
        self.parents = {child.id: parent for parent in (page, *all_regions(page)) for child in subregions(parent)}
        self.tables = [region for region in all_regions(page) if isinstance(region, TableRegionType)]

    def add(self, region: Region) -> list[tuple[Region, TextRegionType]]:
        """Write one region. It comes out as several if it is cut."""
        element = self.elements[region.id] if region.id else self._new_region(region)
        parts = self._cut(region, element) if self.options.split_mixed else [(region, element)]
        for part, element in parts:
            mixed = {"mixed": "true"} if part.mixed else {}
            self._label(element, part, hand=f"{part.hand:.2f}", **mixed)
            for number, line in enumerate(part.lines, 1):
                if line.id or self.options.output_level != "region":
                    self._add_line(element, line, number)
        return parts

    def _add_line(self, parent: TextRegionType, line: Line, number: int) -> None:
        if line.id is None:
            parent.TextLine.append(self._new(TextLineType, line, "line", parent.id, number))
            if line.baseline is not None:
                parent.TextLine[-1].Baseline = BaselineType(points=to_points(line.baseline))
        element = self.elements[line.id]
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
        order.enter(self.page, [element.id])
        return element

    def _cut(self, region: Region, element: TextRegionType) -> list[tuple[Region, TextRegionType]]:
        if subregions(element) or self._kept(element):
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

        elements = [element, *others]
        rebuild_text = bool(element.TextEquiv) and any(line.TextEquiv for line in element.TextLine)
        for part, each in zip(parts, elements):
            vars(each).update({name: getattr(element, name) for name in INHERITED})
            each.TextLine = [self.elements[line.id] for line in part.lines if line.id]
            if rebuild_text:
                texts = (line.TextEquiv[0].Unicode if line.TextEquiv else "" for line in each.TextLine)
                each.TextEquiv = [TextEquivType(Unicode="\n".join(text.strip() for text in texts))]
        return list(zip(parts, elements))

    def _kept(self, element: Any) -> bool:
        return self.options.keep_labels and element.production in CLASS_OF

    def _label(self, element: Any, segment: Segment, **more: str) -> None:
        kept = element.production if self._kept(element) else None
        if kept:
            segment.label = label_of(element)
        label = segment.label or Label(UNCERTAIN, 0)
        doubtful = label.confidence < self.options.min_confidence and not kept
        set_label(element, UNCERTAIN if doubtful else label.kind, label.confidence, **more)
        element.production = kept or element.production


def _holds(table: Any, polygon: np.ndarray, shape: shapely.Geometry) -> bool:
    room = shape_of(points_of(table.Coords))
    return room.covers(shape) and np.array_equal(fit_inside([polygon], [room])[0], polygon)  # type: ignore[arg-type]
