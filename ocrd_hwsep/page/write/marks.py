"""Writing what a layout holds besides text: stamps, signatures, pictures and the verdict."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from ocrd_models.ocrd_page import CoordsType, GraphicRegionType, PageType

from ...layout import MARKS, Mark
from .. import custom
from ..geometry import LEAST_OVERLAP, fit_inside, overlap, page_shape, points_of, shape_of, to_points
from ..labels import entry_of, is_corrected, is_ours, label_of, new_id
from ..marks import PICTURE_ELEMENTS, holds_handwriting, is_picture, kind_of, label_mark
from ..order import reading_order
from ..regions import text_segments
from ..tree import all_regions, subregions


def write_marks(page: PageType, marks: Sequence[Mark]) -> None:
    """They replace those of an earlier run. A given or corrected one stays, and is not doubled."""
    named = {*reading_order(page), *_related(page)}
    page.GraphicRegion = [region for region in page.GraphicRegion if region.id in named or not _is_replaceable(region)]
    graphics = [region for region in all_regions(page) if isinstance(region, GraphicRegionType)]
    for mark in marks:
        _add(page, mark, "mark", [region for region in graphics if region.type_ == mark.kind or is_corrected(region)])


def write_pictures(page: PageType, pictures: Sequence[Mark]) -> None:
    """Like text regions, those of an earlier run stay."""
    drawn = [region for region in all_regions(page) if is_picture(region) or holds_handwriting(region)]
    rivals = [region for region in drawn if not (is_ours(region) and kind_of(region) in MARKS)]
    for picture in pictures:
        _add(page, picture, "picture", rivals)


def write_verdict(page: PageType, handwriting: float) -> None:
    """Handwriting that someone has confirmed settles it."""
    corrected = [label_of(segment) for segment in text_segments(page) if is_corrected(segment)]
    certain = any(label and label.route == "hand" for label in corrected)
    if not is_corrected(page):
        others = {key: value for key, value in entry_of(page).items() if key != "handwriting"}
        page.custom = custom.put(page.custom, "hwsep", {"handwriting": f"{max(handwriting, certain):.2f}", **others})


def _is_replaceable(region: Any) -> bool:
    """Whether it is a mark as we wrote it."""
    unchanged = region.type_ in MARKS and entry_of(region).get("class") == region.type_
    return is_ours(region) and unchanged and not is_corrected(region) and not subregions(region)


def _related(page: PageType) -> list[str]:
    relations = page.Relations.Relation if page.Relations else []
    layers = page.Layers.Layer if page.Layers else []
    ends = [end for relation in relations for end in (relation.SourceRegionRef, relation.TargetRegionRef)]
    return [reference.regionRef for reference in ends + [each for layer in layers for each in layer.RegionRef]]


def _add(page: PageType, mark: Mark, level: str, rivals: list[Any]) -> None:
    [polygon] = fit_inside([mark.polygon], [page_shape(page)])
    if polygon is None:
        return
    others = (shape_of(points_of(rival.Coords)) for rival in rivals)
    if any(other.area and overlap(shape_of(polygon), other) >= LEAST_OVERLAP for other in others):
        return
    taken = {region.id for region in all_regions(page)}
    name = next(name for number in count(1) if (name := new_id(level, None, number)) not in taken)
    element = PICTURE_ELEMENTS.get(mark.kind, GraphicRegionType)
    region = element(id=name, Coords=CoordsType(points=to_points(polygon)))
    label_mark(region, mark.kind, mark.confidence)
    getattr(page, element.__name__.removesuffix("Type")).append(region)
