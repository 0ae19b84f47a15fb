"""Labels that the model may not overrule: corrected ones, and with `keep_labels` every @production."""

from collections.abc import Mapping
from typing import Any

from ocrd_models.ocrd_page import PageType

from ...layout import Label, Layout, Region, Segment
from ..corrected import vote, weigh
from ..labels import CLASS_OF, entry_of, is_corrected, is_uncertain, label_of
from ..regions import segments_in, text_segments
from ..tree import subregions


def impose_labels(page: PageType, layout: Layout, keep_labels: bool) -> dict[Segment, str]:
    """Put such labels into the layout, where parts inherit them. Returns the @production of each segment with one."""
    elements: Mapping[str | None, Any] = {element.id: element for element in text_segments(page)}
    imposed = {}

    def source_for(element: Any, inherited: Any) -> Any:
        """The element whose label holds for this one, if any."""
        if element is not None and getattr(element, "production", None) in CLASS_OF and is_corrected(element):
            return element
        if inherited is not None and is_corrected(inherited):
            return inherited
        if keep_labels and getattr(element, "production", None) in CLASS_OF:
            return element
        if inherited is None or (element is not None and is_uncertain(element)):
            return None
        # A majority says nothing of a single line, and "other" need not mean that there is no writing.
        return None if entry_of(inherited).get("mixed") == "true" or inherited.production == "other" else inherited

    def impose(segment: Segment, inherited: Any) -> None:
        source, parts = source_for(elements.get(segment.id), inherited), segments_in(segment)
        before = [part.label for part in parts]
        for part in parts:
            impose(part, source)
        overruled = any(
            _kind(part.label) != _kind(label) or (part.id and is_corrected(elements[part.id]))
            for part, label in zip(parts, before)
        )
        if source is not None:
            overruled |= _kind(segment.label) != _kind(label_of(source))
            segment.label, imposed[segment] = label_of(source), source.production
        elif overruled:
            segment.label = vote(parts)
        if isinstance(segment, Region) and overruled:
            weigh(segment)

    around: dict[str | None, Any] = {}

    def descend(parent: Any, inherited: Any) -> None:
        for region in subregions(parent):
            around[region.id] = inherited
            source = source_for(region, inherited)  # a correction is not meant for nested regions
            descend(region, None if source is None or is_corrected(source) else source)

    descend(page, None)
    for region in layout.regions:
        impose(region, around.get(region.id))
    return imposed


def _kind(label: Label | None) -> str | None:
    return label.kind if label else None
