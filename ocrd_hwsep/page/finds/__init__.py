"""What people look for on a page: its notes, stamps and signatures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import cv2
import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...images.sources import ImageSource, stored_pixels
from ...layout import Layout, Line, Mark, Region, Segment, leaves_of
from ..geometry import shape_of, shapes_of
from ..orientation import normal
from ..view import View
from .places import APART, CORNER, INLINE, MARGIN, Print

NOTE = "note"
FARTHEST_LINE = 2.0  # in its own heights, from the nearest line of the same note
SIGNED_SHARE = 0.6  # of a line, that a signature must cover for the line to be its own
LEAST_SLANT = 5.0  # degrees; less is not worth turning a crop for
SAME_INK = 0.3  # of the smaller of two lines, that they must share to be strips of one note
RIM = 0.006  # of the page's longer side, round a crop


@dataclass(eq=False)
class Find:
    """`kind` is `NOTE` or one of `MARKS`. The outline and `orientation` refer to the image as it is stored."""

    kind: str
    confidence: float
    polygon: np.ndarray
    orientation: float | None = None
    writing: list[Segment] = field(default_factory=list)  # its handwritten lines, or regions without lines, or words
    host: Segment | None = None  # the line or region of print that holds it, if it has no segment of its own
    mark: Mark | None = None
    place: str = APART  # one of `PLACES`

    def crop(self, image: "ImageSource | View", fade: float = 0.0, *, page: int = 0) -> np.ndarray:
        """Its upright pixels, from what was given to `classify`. What is not its own is paler by the share `fade`."""
        view = image if isinstance(image, View) else View(stored_pixels(image, page))
        margin = max(2, round(RIM * max(view.pixels.shape)))
        corners = np.vstack([self.polygon + margin * np.array((x, y)) for x in (-1, 1) for y in (-1, 1)])
        angle = view.angle if self.orientation is None else self.orientation
        level = levelled([segment.baseline for segment in self.writing if isinstance(segment, Line)], angle)
        part = view.cut(corners, level if abs(level - angle) >= LEAST_SLANT else angle)
        if not fade:
            return part.pixels
        own = part.blanked(shapely.get_coordinates(shapely.multipoints(corners).convex_hull), [])
        return cv2.addWeighted(part.pixels, 1 - fade, own.pixels, fade, 0)


class _Writing(NamedTuple):
    segment: Segment
    region: Region
    orientation: float | None
    host: Segment | None
    run: int  # counts the runs of handwriting on the page


def finds_of(layout: Layout) -> list[Find]:
    """The notes in reading order, then the marks. A note is handwritten lines that lie together."""
    printed = Print(layout)
    marks = [
        Find(
            mark.kind,
            mark.confidence,
            mark.polygon,
            layout.orientation,
            mark=mark,
            place=printed.place_of(mark.polygon),
        )
        for mark in layout.marks
    ]
    signatures = [(find, shape_of(find.polygon)) for find in marks if find.kind == "signature"]
    runs = [(region, *run) for region in [*layout.regions, *layout.missed] for run in _handwriting(region)]
    unsigned = []
    for number, (region, segments, host) in enumerate(runs):
        orientation = layout.orientation if region.orientation is None else region.orientation
        for segment, shape in zip(segments, shapes_of([segment.polygon for segment in segments])):
            held = (find for find, area in signatures if (shape & area).area > SIGNED_SHARE * shape.area)
            if host is None and (signature := next(held, None)):
                signature.writing.append(segment)
                signature.orientation = orientation
            else:
                unsigned.append(_Writing(segment, region, orientation, host, number))
    return [_note(near, printed) for near in _clusters(unsigned, printed)] + marks


def verdict_of(layout: Layout) -> float:
    """The stored verdict; without one, the confidence of the surest handwriting among the segments."""
    if layout.handwriting is not None:
        return layout.handwriting
    found = ((segment, region) for region in layout.regions for run, _ in _handwriting(region) for segment in run)
    return max((_confidence(segment, region) for segment, region in found), default=0.0)


def direction_of(baselines: Sequence[np.ndarray | None], default: float) -> float:
    """The @orientation that would make them level."""
    across, down = sum((each[-1] - each[0] for each in baselines if each is not None and len(each)), np.zeros(2))
    return float(-np.degrees(np.arctan2(down, across))) if across or down else default


def levelled(baselines: Sequence[np.ndarray | None], angle: float) -> float:
    """Lines may run otherwise than their region's `angle`. A baseline that runs backwards is of a script that does."""
    slant = normal(direction_of(baselines, angle) - angle)
    return angle + (normal(slant + 180) if abs(slant) > 135 else slant)


def is_hand(segment: Segment) -> bool:
    return segment.label is not None and segment.label.route == "hand"


def follows_region(region: Region) -> bool:
    """Whether the region's label is all that is known of its lines."""
    return not region.mixed and not any(line.label for line in region.lines)


def _handwriting(region: Region) -> Iterator[tuple[list[Segment], Segment | None]]:
    """Each run of handwritten segments, with its host."""
    if follows_region(region) and is_hand(region):
        yield leaves_of(region), None
    elif region.mixed and not region.lines:
        yield [region], None if is_hand(region) else region
    for by_hand, lines in groupby(region.lines, is_hand):
        if by_hand:
            yield list(lines), None
        else:
            yield from ((words, line) for line in lines for words in _handwritten_words(line))


def _handwritten_words(line: Line) -> list[list[Segment]]:
    is_noise = line.label is not None and line.label.kind == "noise"
    return [list(words) for by_hand, words in groupby(line.words, is_hand) if by_hand and not is_noise]


def _clusters(writing: Sequence[_Writing], printed: Print) -> list[list[_Writing]]:
    """Those that belong together, or with others that do."""
    if len(writing) < 2:
        return [[each] for each in writing]
    outlines = [each.segment.polygon for each in writing]
    shapes = np.array([shapely.multipoints(outline).convex_hull for outline in outlines])
    heights = np.array([min(cv2.minAreaRect(outline.astype(np.float32))[1]) for outline in outlines])
    reaches = shapely.buffer(shapes, FARTHEST_LINE / 2 * heights + 0.5, quad_segs=2)
    places = [printed.place_of(outline) for outline in outlines]

    def belong_together(first: int, second: int) -> bool:
        one, other, both = writing[first], writing[second], {places[first], places[second]}
        if one.run == other.run or one.host or other.host:
            return one.run == other.run
        if (shapes[first] & shapes[second]).area > SAME_INK * min(shapes[first].area, shapes[second].area):
            return True
        # The entries of a form lie as near to each other as the lines of a note.
        if both == {INLINE} or abs(normal((one.orientation or 0) - (other.orientation or 0))) > 45:
            return False
        return both <= {MARGIN, CORNER} or not printed.lies_between(shapes[first], shapes[second])

    near = shapely.STRtree(reaches).query(reaches, "intersects").T
    pairs = [(first, second) for first, second in near if first < second and belong_together(first, second)]
    indices = np.array(pairs, np.int32).reshape(-1, 2).T  # SciPy 1.11 follows no longer ones
    links = coo_array((np.ones(len(pairs)), tuple(indices)), shape=(len(writing),) * 2)
    clusters: dict[int, list[_Writing]] = {}
    for each, cluster in zip(writing, connected_components(links, directed=False)[1]):
        clusters.setdefault(cluster, []).append(each)
    return list(clusters.values())


def _note(writing: list[_Writing], printed: Print) -> Find:
    segments = [each.segment for each in writing]
    polygon = segments[0].polygon
    hull = shapely.multipoints(np.vstack([segment.polygon for segment in segments])).convex_hull
    if len(segments) > 1 and hull.area:
        polygon = shapely.get_coordinates(hull)[:-1].astype(int)
    areas = shapely.area(shapes_of([segment.polygon for segment in segments])) + 1
    confidence = float(np.average([_confidence(each.segment, each.region) for each in writing], weights=areas))
    largest = writing[areas.argmax()]
    place = INLINE if isinstance(largest.host, Line) else printed.place_of(polygon)
    return Find(NOTE, confidence, polygon, largest.orientation, segments, largest.host, place=place)


def _confidence(segment: Segment, region: Region) -> float:
    label = segment.label or region.label
    return label.confidence if label else 1.0
