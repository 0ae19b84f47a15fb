"""A page's segments go upright through the method, and come back labelled."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from ocrd_models.ocrd_page import PageType

from ...layout import Layout, Region, Segment
from ..geometry import page_shape, points_of
from ..labels import is_ours
from ..marks import is_picture
from ..orientation import normal, orientation_of, text_angles
from ..regions import family_of, segments_in
from ..tree import all_regions
from ..view import View
from .beyond_regions import annotations, as_handwriting, outside
from .right_to_left import from_the_right, right_to_left_ids, turn_round

Method = Callable[..., Layout]  # `pipeline.analyse` with its model filled in

OWN_VIEW = 3.0  # degrees; a region that is turned this far against the page is analysed apart


def analyse_page(
    page: PageType, view: View, method: Method, given: list[Region], find_missed: bool, as_given: bool = False
) -> Layout:
    """The layout in the page's coordinates: the given regions in their order, and then those that are new.

    Its `missed` is empty with `find_missed`. With `as_given`, the directions that an earlier run found do not count.
    """
    page_angle = orientation_of(page, view.turn, as_given)
    border = shapely.get_coordinates(page_shape(page))
    backwards = right_to_left_ids(page)

    def run(part: View, regions: list[Region] | None, **more: bool) -> Layout:
        upright = regions and [replace(region, orientation=None) for region in part.enter(regions)]
        return _on_page(method(part.pixels, regions=upright, **more), part, backwards, page.id in backwards)

    if given:
        notes = annotations(page, given)
        groups = _by_direction(given + notes, dict(text_angles(page, page_angle, as_given)), page_angle)
        level = groups.pop(page_angle, [])
        whole = view.cut(np.vstack([border, *_outlines(level)]), page_angle)
        layout = run(whole, level, **({"find_missed": True} if find_missed else {}))
        results = dict(zip(level, layout.regions))
        for angle, regions in groups.items():
            results |= zip(regions, run(view.cut(_around(regions, page), angle), regions).regions)
        for old, new in results.items():
            _restore_polygons(new, old)
            new.orientation = old.orientation if new.orientation is None else new.orientation
        written = outside([as_handwriting(results[note]) for note in notes], given)
        missed = outside(layout.missed, given + written)
        layout.regions = [results[region] for region in given] + written + missed * find_missed
        layout.missed = [] if find_missed else missed
    else:
        pictures = [points_of(each.Coords) for each in all_regions(page) if is_picture(each) and not is_ours(each)]
        inside = points_of(page.Border.Coords) if page.Border else None
        layout = run(view.cut(border, page_angle).blanked(inside, pictures), None)
    if layout.orientation is None and page_angle:
        layout.orientation = page_angle
    return replace(layout, width=page.imageWidth, height=page.imageHeight)


def _on_page(layout: Layout, part: View, backwards: set[str], page_backwards: bool) -> Layout:
    """A layout of the view's pixels, in the page's coordinates and angles."""
    if page_backwards and not any(region.id for region in layout.regions):
        layout.regions = from_the_right(layout.regions, layout.orientation or 0)
    for region in layout.regions + layout.missed:
        angle = (layout.orientation or None) if region.orientation is None else region.orientation
        if region.id in backwards if region.id else page_backwards:
            turn_round(region, angle or 0)
        region.orientation = None if angle is None else normal(part.angle + angle)
    return replace(
        layout,
        regions=part.leave(layout.regions),
        missed=part.leave(layout.missed),
        marks=[replace(mark, polygon=part.on_page(mark.polygon)) for mark in layout.marks],
        pictures=[replace(picture, polygon=part.on_page(picture.polygon)) for picture in layout.pictures],
        orientation=normal(part.angle + layout.orientation) if layout.orientation else None,
    )


def _by_direction(regions: list[Region], angles: dict[str, float], page_angle: float) -> dict[float, list[Region]]:
    """The regions that can share a view, by its angle."""
    steps = defaultdict(list)
    for region in regions:
        difference = normal(angles[str(region.id)] - page_angle)
        steps[round(difference / OWN_VIEW) if abs(difference) > OWN_VIEW else 0].append((region, difference))
    return {
        page_angle + bool(step) * float(np.median([each for _, each in members])): [region for region, _ in members]
        for step, members in steps.items()
    }


def _outlines(regions: list[Region]) -> list[np.ndarray]:
    return [segment.polygon for region in regions for segment in family_of(region)]


def _around(regions: list[Region], page: PageType) -> np.ndarray:
    points, margin = np.vstack(_outlines(regions)), max(page.imageWidth, page.imageHeight) // 50
    return np.vstack([points + corner for corner in margin * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])])


def _restore_polygons(new: Segment, old: Segment) -> None:
    """Turning there and back moves a corner by up to a pixel."""
    new.polygon = old.polygon
    for new_part, old_part in zip(segments_in(new), segments_in(old)):
        _restore_polygons(new_part, old_part)
