"""Putting the recognisers' results back into the classified page."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from ocrd_models.ocrd_page import MetadataItemType, PageType, PcGtsType, TextEquivType, TextLineType, TextRegionType

from ..labels import PRODUCTION_OF, UNCERTAIN
from ..regions import all_regions, text_regions, text_segments
from ..text import drop_relations, joined, joins_of, rebuild_regions, text_of
from . import merge_by_geometry
from .buried_lines import drop_scraps, is_buried
from .readings import Reading, in_a_row, reading_of, write_line, write_texts
from .split import route_of

PRODUCTION_IN = {"print": PRODUCTION_OF["printed"], "hand": PRODUCTION_OF["handwritten"]}


def merge_pages(classified: PcGtsType, results: Mapping[str, PcGtsType]) -> None:
    """Write into `classified` what was read in each branch. The results, by branch, are used up."""
    page = classified.Page
    original = list(_segments(page))
    # Both branches are compared with the classified page before either changes it.
    findings = [_Findings(page, result.Page, branch) for branch, result in results.items()]
    joins, changed = joins_of(page), set()

    for region in text_regions(page):
        for line in region.TextLine:
            if readings := [found.lines[line.id] for found in findings if line.id in found.lines]:
                write_line(line, readings, joins)
                changed.add(region.id)
    whole = {
        region.id: readings
        for region in text_regions(page)
        if (readings := [found.regions[region.id] for found in findings if region.id in found.regions])
    }
    for found in findings:
        drop_scraps(page, page, [merge_by_geometry.shape(line) for line, _, _ in found.new_lines if is_buried(line)])
        for line, source, reading in found.new_lines:
            line.production = line.production or PRODUCTION_IN[found.branch]
            changed.add(merge_by_geometry.add_line(page, line, source, found.branch).id)
            write_line(line, [reading], joins)
        for region in found.new_regions:
            region.production = region.production or PRODUCTION_IN[found.branch]
            merge_by_geometry.add_region(page, region)

    for region in text_regions(page):
        if region.id in whole and not region.TextLine:
            write_texts(region, whole[region.id])
            changed.add(region.id)
    _rename_newcomers(page, original)
    drop_relations(page, {segment.id for segment in original} - {segment.id for segment in _segments(page)})
    rebuild_regions(page, changed)
    for region in text_regions(page):
        if region.id in whole and region.TextLine:
            _add_unlined_text(region, whole[region.id])
    _merge_metadata(classified, list(results.values()))


class _Findings:
    """What one branch's recogniser added to the classified page. `lines` and `regions` go by classified ids."""

    def __init__(self, page: PageType, result: PageType, branch: str) -> None:
        self.branch = branch
        self.lines: dict[str, Reading] = {}
        self.regions: dict[str, Reading] = {}
        self.new_lines: list[tuple[TextLineType, TextRegionType, Reading]] = []
        self.new_regions: list[TextRegionType] = []

        regions = {region.id: region for region in text_regions(page)}
        lines = {line.id: line for region in regions.values() for line in region.TextLine}
        strangers, kept = [], set()
        for region in text_regions(result):
            before = regions.get(region.id)
            if before and not merge_by_geometry.is_same(region, before):
                before = None
            if before and not before.TextLine and not self._takes(before):
                continue  # it went whole to the other branch, and stayed here for the reading order's sake
            for line in region.TextLine:
                if line.id in lines and merge_by_geometry.is_same(line, lines[line.id]):
                    kept.add(line.id)
                    self._note(self.lines, line.id, reading_of(line, lines[line.id]))
                else:
                    strangers.append((line, region))
            self._read_whole(region, before)
        sent = [line for region in regions.values() for line in region.TextLine if self._takes(line, region)]
        self._place(strangers, [line for line in sent if line.id not in kept])

    def _takes(self, segment: Any, region: TextRegionType | None = None) -> bool:
        return route_of(segment, region) in (self.branch, UNCERTAIN)

    @staticmethod
    def _note(readings: dict[str, Reading], segment_id: str, reading: Reading | None) -> None:
        if reading:
            readings[segment_id] = reading

    def _read_whole(self, region: TextRegionType, before: TextRegionType | None) -> None:
        """Note text that the region does not owe to its lines or inner regions."""
        if any(text_of(part) for part in region.TextLine + region.TextRegion) or not text_of(region):
            return
        if before is None:
            region.TextLine, region.TextRegion, region.AlternativeImage = [], [], []
            self.new_regions.append(region)
        elif region.TextLine or not before.TextLine:
            self._note(self.regions, before.id, reading_of(region, before))

    def _place(self, strangers: list[tuple[Any, Any]], removed: list[TextLineType]) -> None:
        """New lines stand in for the lines that the recogniser removed, where they fit; the others are added."""
        pieces = defaultdict(list)
        for (line, region), holder in zip(
            strangers, merge_by_geometry.holders([line for line, _ in strangers], removed)
        ):
            if holder:
                pieces[holder.id].append(line)
            elif reading := reading_of(line):
                line.AlternativeImage = []  # cut from the branch's own image
                self.new_lines.append((line, region, reading))
        for line_id, lines in pieces.items():
            self._note(self.lines, line_id, in_a_row(lines))


def _add_unlined_text(region: TextRegionType, readings: list[Reading]) -> None:
    """A region with lines that was read as a whole: in a mixed one, each recogniser read a part of the text."""
    texts = [reading.equivs[0].Unicode.strip() for reading in readings]
    if from_lines := joined(region.TextLine, "\n").Unicode:
        # The lines' own text must stay first, to agree with them.
        write_texts(region, [Reading([TextEquivType(Unicode=text) for text in (from_lines, "\n".join(texts))])])
    elif len(readings) == 1 or all(route_of(line, region) == UNCERTAIN for line in region.TextLine):
        write_texts(region, readings)
    else:
        hand_first = route_of(region.TextLine[0], region) == "hand"
        region.TextEquiv = [TextEquivType(Unicode="\n".join(texts[:: -1 if hand_first else 1]))]


def _segments(page: PageType) -> Iterator[Any]:
    yield from (region for region in all_regions(page) if not isinstance(region, TextRegionType))
    for segment in text_segments(page):
        yield segment
        yield from getattr(segment, "Glyph", ())


def _rename_newcomers(page: PageType, original: list[Any]) -> None:
    """Two recognisers may hand out one id, or one that the classified page has."""
    old, segments = {id(segment) for segment in original}, list(_segments(page))
    taken = {segment.id for segment in segments if id(segment) in old}
    for segment in sorted(segments, key=lambda segment: not isinstance(segment, TextRegionType)):
        if id(segment) not in old:
            while segment.id in taken:
                segment.id += "_new"
            taken.add(segment.id)


def _merge_metadata(classified: PcGtsType, results: list[PcGtsType]) -> None:
    """Add each branch's steps. Those that both went through, such as the split, are named once."""
    if classified.Metadata is None:
        return
    steps = classified.Metadata.MetadataItem
    for result in results:
        known = Counter(map(_step, steps))
        for item in result.Metadata.MetadataItem if result.Metadata else []:
            known[_step(item)] -= 1
            if known[_step(item)] < 0:
                steps.append(item)


def _step(item: MetadataItemType) -> tuple[Any, ...]:
    labels = tuple((label.type_, str(label.value)) for group in item.Labels for label in group.Label)
    return item.type_, item.name, item.value, item.date, labels
