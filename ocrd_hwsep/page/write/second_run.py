"""A page that we have added to is analysed as it was the first time, so that nothing on it changes.

Given back as polygons, our segments would hold slightly other ink, and their labels could change.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ocrd_models.ocrd_page import PageType

from ...layout import Layout, Region, Segment
from ..labels import is_ours
from ..orientation import is_turned_by_us
from ..regions import family_of, segments_in, text_regions
from .containment import fit_layout


def found_again(page: PageType, given: list[Region], analyse: Callable[[list[Region]], Layout]) -> Layout | None:
    """The layout of a repeated first run, if there was one and it still finds just the segments that it added."""
    added = any(is_ours(segment) for region in given for segment in family_of(region))
    if not added and not any(map(is_turned_by_us, (page, *text_regions(page)))):
        return None
    # The parts of a region that was cut bear its id before their own, and are not found again.
    ours = {region for region in given if _all_ours([region]) and str(region.id).startswith("hwsep_")}
    theirs = [_without_ours(region) for region in given if region not in ours]
    layout = analyse(theirs)
    fit_layout(page, layout, with_words=True)
    found = {region.id or _key(region): region for region in layout.regions}
    regions = [found.pop(_key(region) if region in ours else str(region.id), None) for region in given]
    matched = [region for region in regions if region]
    if len(matched) < len(given) or (found and not theirs) or not _adopt(matched, given):
        return None
    return replace(layout, regions=[*matched, *found.values()])


def _key(region: Region) -> str:
    return str(region.polygon.tolist())


def _all_ours(segments: Sequence[Segment]) -> bool:
    return all(is_ours(member) for segment in segments for member in family_of(segment))


def _without_ours(segment: Any) -> Any:
    if not (parts := segments_in(segment)):
        return segment
    parts = [] if _all_ours(parts) else [_without_ours(part) for part in parts]
    return replace(segment, **{"lines" if isinstance(segment, Region) else "words": parts})


def _adopt(found: Sequence[Segment], given: Sequence[Segment]) -> bool:
    """Give found segments the ids of the given ones, as long as they are the same."""
    if given and len(found) != len(given):
        return False
    for new, old in zip(found, given):
        if new.id is None and not np.array_equal(new.polygon, old.polygon):
            return False
        new.id = old.id
        if not _adopt(segments_in(new), segments_in(old)):
            return False
    return True
