"""Writing corrections into a PAGE."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import GraphicRegionType, MetadataItemType, PageType, PcGtsType

from ...layout import Layout
from .. import custom
from ..corrected import correct, vote_again
from ..corrections import Correction
from ..finds import verdict_of
from ..geometry import points_of, shape_of, shapes_of
from ..labels import entry_of
from ..regions import read_layout, text_regions
from ..tree import all_regions
from .drawn import LineFinder, add_mark, add_note

SAME_OUTLINE = 0.7  # intersection over union; a page that is classified again has slightly other outlines


def apply_corrections(
    page: PageType, corrections: Sequence[Correction], checked: bool, find_lines: LineFinder
) -> list[Correction]:
    """Change the page in place, and return the corrections that found no segment, or no room.

    `checked` says that someone has seen the whole page.
    """
    had_handwriting = _has_handwriting(page)
    regions = text_regions(page)
    leaves = [leaf for region in regions for leaf in region.TextLine or [region]]
    graphics = [region for region in all_regions(page) if isinstance(region, GraphicRegionType)]
    of_text = _matched([each for each in corrections if not (each.of_mark or each.drawn)], leaves)
    of_marks = _matched([each for each in corrections if each.of_mark], graphics)
    for correction, element in (of_text | of_marks).items():
        correct(element, correction.kind)
    changed = {element.id for element in of_text.values()}
    for region in regions:
        if any(line.id in changed for line in region.TextLine):
            vote_again(region)

    applied = {*of_text, *of_marks}
    for box in (each for each in corrections if each.drawn):
        if box.kind == "signature":  # it is one handwritten line too
            add_note(page, "handwritten", box.polygon, lambda _: [])
        if box not in applied and (
            add_mark(page, box.kind, box.polygon) if box.of_mark else add_note(page, box.kind, box.polygon, find_lines)
        ):
            applied.add(box)

    if any(each.kind in ("handwritten", "medieval", "signature") for each in applied):
        _settle_verdict(page, 1.0)
    elif (had_handwriting or checked) and not _has_handwriting(page):
        _settle_verdict(page, 0.0)
    return [each for each in corrections if each not in applied]


def record_step(pcgts: PcGtsType, file_id: str) -> None:
    pcgts.pcGtsId = file_id
    step = MetadataItemType(type_="processingStep", name="correction", value="hwsep apply")
    pcgts.Metadata.add_MetadataItem(step)


def _matched(corrections: list[Correction], elements: list[Any]) -> dict[Correction, Any]:
    """Each element takes the correction whose outline is most like its own, if that is alike enough."""
    outlines = [points_of(element.Coords) for element in elements]
    shapes = shapes_of(outlines)
    tree = shapely.STRtree(shapes)
    named = {element.id: index for index, element in enumerate(elements)}
    pairs = []
    for correction in corrections:
        shape, own = shape_of(correction.polygon), named.get(correction.id)
        if own is not None and np.array_equal(outlines[own], correction.polygon):
            pairs.append((2.0, correction, own))
        else:
            pairs += [((shape & shapes[n]).area / (shape | shapes[n]).area, correction, n) for n in tree.query(shape)]
    matches: dict[Correction, Any] = {}
    taken = set()
    for likeness, correction, index in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness >= SAME_OUTLINE and correction not in matches and index not in taken:
            matches[correction] = elements[index]
            taken.add(index)
    return matches


def _has_handwriting(page: PageType) -> bool:
    layout = read_layout(page)
    return verdict_of(Layout(0, 0, layout.regions)) > 0 or any(mark.kind == "signature" for mark in layout.marks)


def _settle_verdict(page: PageType, handwriting: float) -> None:
    others = {key: value for key, value in entry_of(page).items() if key != "handwriting"}
    page.custom = custom.put(page.custom, "hwsep", {"handwriting": f"{handwriting:.2f}", **others, "corrected": "true"})
