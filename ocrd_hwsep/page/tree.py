"""What lies in a page or in one of its segments."""

from collections.abc import Iterator
from typing import Any

from ocrd_models.constants import PAGE_REGION_TYPES


def subregions(parent: Any) -> list[Any]:
    """The regions of all kinds directly in a page or a region."""
    return [region for kind in PAGE_REGION_TYPES for region in getattr(parent, f"{kind}Region", ())]


def all_regions(parent: Any) -> Iterator[Any]:
    """Each region of any kind, followed by those in it."""
    for region in subregions(parent):
        yield region
        yield from all_regions(region)


def graphic_regions(page: Any) -> list[Any]:
    """At any depth."""
    return [region for parent in (page, *all_regions(page)) for region in parent.GraphicRegion]


def parts_of(segment: Any) -> list[Any]:
    """The lines of a region, or the words of a line."""
    return [*getattr(segment, "TextLine", ()), *getattr(segment, "Word", ())]
