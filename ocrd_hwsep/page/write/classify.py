"""Classifying a PAGE: its segments go upright through the method, and come back labelled."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...layout import Layout, Line, Region, Segment
from ..geometry import points_of
from ..labels import OUR_ID
from ..regions import all_regions, read_layout, subregions, text_regions
from ..view import View
from .annotate import Options, annotate
from .containment import fit_layout, page_shape
from .right_to_left import right_to_left_ids, turn_round

Method = Callable[..., Layout]  # `pipeline.analyse` with its model filled in

OWN_VIEW = 3.0  # degrees; a region that is turned this far against the page is analysed apart
PICTURES = ("Image", "Graphic", "LineDrawing", "Chart", "Map", "Music", "Maths", "Chem")


def classify_page(page: PageType, view: View, method: Method, options: Options, overwrite: bool = False) -> Layout:
    """Label the page in place. With `overwrite`, its lines and words are replaced."""
    if overwrite:
        for region in text_regions(page):
            region.TextLine = []
    given = read_layout(page).regions
    layout = _found_again(page, view, method, given) or _analyse(page, view, method, given)
    annotate(page, layout, options)
    return layout


def _found_again(page: PageType, view: View, method: Method, given: list[Region]) -> Layout | None:
    """Repeat the run that added segments to this page, if that still finds just those segments.

    Given back as polygons they would hold slightly other ink, and a second run could change their labels.
    """
    if not any(OUR_ID.search(segment.id or "") for region in given for segment in _family(region)):
        return None
    layout = _analyse(page, view, method, _without_ours(given))
    fit_layout(page, layout, with_words=True)
    return layout if _adopt(layout.regions, given) else None


def _children(segment: Segment) -> Sequence[Any]:
    return segment.lines if isinstance(segment, Region) else segment.words if isinstance(segment, Line) else ()


def _family(segment: Segment) -> Iterator[Segment]:
    yield segment
    for child in _children(segment):
        yield from _family(child)


def _without_ours(segments: Sequence[Any]) -> list[Any]:
    if all(OUR_ID.search(member.id or "") for segment in segments for member in _family(segment)):
        return []
    return [
        replace(each, **{"lines" if isinstance(each, Region) else "words": _without_ours(_children(each))})
        if _children(each)
        else each
        for each in segments
    ]


def _adopt(found: Sequence[Segment], given: Sequence[Segment]) -> bool:
    """Give found segments the ids of the given ones, as long as they are the same."""
    if given and len(found) != len(given):
        return False
    for new, old in zip(found, given):
        if new.id is None and not np.array_equal(new.polygon, old.polygon):
            return False
        new.id = old.id
        if not _adopt(_children(new), _children(old)):
            return False
    return True


def _analyse(page: PageType, view: View, method: Method, given: list[Region]) -> Layout:
    """The labelled regions in the page's coordinates, in the order given."""
    page_angle = _angle(page.orientation, view.turn)
    border = shapely.get_coordinates(page_shape(page))
    backwards = right_to_left_ids(page)

    def run(part: View, regions: list[Region] | None) -> list[Region]:
        labelled = method(part.pixels, regions=regions and part.enter(regions)).regions
        for region in labelled:
            turn_round(region, backwards, page.id in backwards)
        return part.leave(labelled)

    if not given:
        pictures = [points_of(each.Coords) for each in all_regions(page) if type(each).__name__.startswith(PICTURES)]
        part = view.cut(border, page_angle).blanked(points_of(page.Border.Coords) if page.Border else None, pictures)
        return Layout(page.imageWidth, page.imageHeight, run(part, None))

    angles = dict(_region_angles(page, page_angle))
    groups = defaultdict(list)
    for region in given:
        difference = (angles[region.id] - page_angle + 180) % 360 - 180
        groups[round(difference / OWN_VIEW) if abs(difference) > OWN_VIEW else 0].append((region, difference))
    results = {}
    for step, members in groups.items():
        regions = [region for region, _ in members]
        points = np.vstack([segment.polygon for region in regions for segment in _family(region)])
        if step:
            margin = max(page.imageWidth, page.imageHeight) // 50
            outline = np.vstack([points + corner for corner in margin * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])])
            part = view.cut(outline, page_angle + float(np.median([difference for _, difference in members])))
        else:
            part = view.cut(np.vstack([points, border]), page_angle)
        for old, new in zip(regions, run(part, regions)):
            _restore_polygons(new, old)
            results[old.id] = new
    return Layout(page.imageWidth, page.imageHeight, [results[region.id] for region in given])


def _restore_polygons(new: Segment, old: Segment) -> None:
    """Turning there and back moves a corner by up to a pixel."""
    new.polygon = old.polygon
    for new_child, old_child in zip(_children(new), _children(old)):
        _restore_polygons(new_child, old_child)


def _region_angles(parent: Any, inherited: float) -> Iterator[tuple[str | None, float]]:
    """@orientation is absolute, and @readingOrientation adds to it."""
    for region in subregions(parent):
        angle = _angle(getattr(region, "orientation", None), inherited)
        yield region.id, angle + _angle(getattr(region, "readingOrientation", None), 0)
        yield from _region_angles(region, angle)


def _angle(value: float | None, default: float) -> float:
    return value % 360 if value is not None and math.isfinite(value) else default
