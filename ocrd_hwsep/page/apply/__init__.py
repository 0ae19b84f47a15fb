"""Writing corrections into a PAGE."""

from collections.abc import Sequence

from ocrd_models.ocrd_page import MetadataItemType, PageType, PcGtsType

from ...layout import CLASSES, MARKS, Label, Layout
from .. import custom
from ..corrected import correct, vote_again
from ..corrections import Correction
from ..finds import verdict_of
from ..geometry import points_of, shape_of
from ..labels import entry_of, is_corrected, label_of
from ..regions import read_layout, text_regions
from ..tree import graphic_regions
from ..workspace import APPLY_STEP
from .cut import cut_out, stretches_in
from .drawn import LineFinder, add_mark, add_note
from .matching import SAME_MARK, SAME_OUTLINE, matched


def apply_corrections(
    page: PageType, corrections: Sequence[Correction], checked: bool, find_lines: LineFinder
) -> list[Correction]:
    """Change the page in place, and return the corrections that found no segment, or no room.

    `checked` says that someone has seen the whole page.
    """
    had_handwriting = _has_handwriting(page)
    regions = text_regions(page)
    leaves = [leaf for region in regions for leaf in region.TextLine or [region]]
    of_lines = [each for each in corrections if not (each.of_mark or each.drawn or each.of_word)]
    of_text = matched(of_lines, leaves, SAME_OUTLINE)
    found_marks = [each for each in corrections if each.of_mark and not each.drawn]
    of_marks = matched(found_marks, graphic_regions(page), SAME_MARK)
    for correction, element in (of_text | of_marks).items():
        correct(element, correction.kind)
    changed = {element.id for element in of_text.values()}
    for region in regions:
        if any(line.id in changed for line in region.TextLine):
            vote_again(region)

    applied = {*of_text, *of_marks}
    spared = {element.id for each, element in of_text.items() if not each.confirmed and _route(each.kind) != "hand"}
    for box in (each for each in corrections if each.drawn):
        if _add_box(page, box, find_lines, spared):
            applied.add(box)
    rest = [each for each in corrections if each not in applied and not each.drawn]
    # On a line the first to come stays, so that must be the latest.
    lines, words = [each for each in rest[::-1] if not each.of_word], [each for each in rest if each.of_word]
    applied.update(each for each in (*lines, *words) if _follow_outline(page, each))

    if any(each.kind in ("handwritten", "medieval", "signature") for each in applied):
        _settle_verdict(page, 1.0)
    elif (had_handwriting or checked) and not _has_handwriting(page):
        _settle_verdict(page, 0.0)
    return [each for each in corrections if each not in applied]


def record_step(pcgts: PcGtsType, file_id: str) -> None:
    pcgts.pcGtsId = file_id
    step = MetadataItemType(type_="processingStep", name="correction", value=APPLY_STEP)
    pcgts.Metadata.add_MetadataItem(step)


def _add_box(page: PageType, box: Correction, find_lines: LineFinder, spared: set[str]) -> bool:
    if box.kind == "signature":  # it is one handwritten line too
        add_note(page, "handwritten", box.polygon, lambda _: [], spared)
    if box.of_mark:
        return add_mark(page, box.kind, box.polygon)
    return add_note(page, box.kind, box.polygon, find_lines, spared)


def _follow_outline(page: PageType, correction: Correction) -> bool:
    """For a word, and for a page that was cut up otherwise: what lies in the outline, and repeats the error, is set."""
    kind, route, outline = correction.kind, _route(correction.kind), correction.polygon
    if correction.of_mark:
        return kind in MARKS and add_mark(page, kind, outline)
    stretches, is_applied = stretches_in(page, outline), False
    for stretch in stretches:
        label = label_of(stretch.line)
        own = label.route if label else None
        if correction.of_word:
            is_meant = label is None or label.kind != kind
        else:
            is_wrong = own != route and correction.was is not None and own == _route(correction.was)
            is_same_line = stretch.is_whole and "noise" not in (own, route)
            is_meant = (is_wrong or is_same_line) and not is_corrected(stretch.line)
        if is_meant:
            correct(cut_out(page, stretch), kind)
            vote_again(stretch.region)
        is_applied |= is_meant or own == route
    lineless = (shape_of(points_of(region.Coords)) for region in text_regions(page) if not region.TextLine)
    if route == "hand" and not stretches and not any(map(shape_of(outline).centroid.within, lineless)):
        return add_note(page, kind, outline, lambda _: [])
    return is_applied


def _route(kind: str) -> str | None:
    return Label(kind).route if kind in CLASSES else None


def _has_handwriting(page: PageType) -> bool:
    layout = read_layout(page)
    return verdict_of(Layout(0, 0, layout.regions)) > 0 or any(mark.kind == "signature" for mark in layout.marks)


def _settle_verdict(page: PageType, handwriting: float) -> None:
    others = {key: value for key, value in entry_of(page).items() if key != "handwriting"}
    page.custom = custom.put(page.custom, "hwsep", {"handwriting": f"{handwriting:.2f}", **others, "corrected": "true"})
