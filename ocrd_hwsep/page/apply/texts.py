"""Texts that another reader gave to lines."""

from collections.abc import Sequence

from ocrd_models.ocrd_page import PageType, TextEquivType

from ..corrections import Correction
from ..regions import text_regions
from ..route.readings import Reading, write_line
from ..text import joins_of, rebuild_regions
from .matching import SAME_OUTLINE, matched


def apply_texts(page: PageType, texts: Sequence[Correction]) -> list[Correction]:
    """Each takes the place of what its line had. Returns those that found no line."""
    if not texts:
        return []
    regions, joins = text_regions(page), joins_of(page)
    found = matched(texts, [leaf for region in regions for leaf in region.TextLine or [region]], SAME_OUTLINE)
    for each, leaf in found.items():
        leaf.TextEquiv = [TextEquivType(Unicode=each.text)]
        if hasattr(leaf, "Word"):
            write_line(leaf, [Reading(leaf.TextEquiv)], joins)
    changed = {leaf.id for leaf in found.values()}
    holders = (region for region in regions if any(leaf.id in changed for leaf in region.TextLine or [region]))
    rebuild_regions(page, {region.id for region in holders})
    return [each for each in texts if each not in found]
