"""What people look for on a page: its notes, stamps and signatures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import cv2
import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..layout import Layout, Line, Mark, Region, Segment, leaves_of
from .geometry import shape_of, shapes_of
from .orientation import normal
from .view import View

NOTE = "note"
FARTHEST_LINE = 2.0  # in its own heights, from the nearest line of the same note
SIGNED_SHARE = 0.6  # of a line, that a signature must cover for the line to be its own
LEAST_SLANT = 5.0  # degrees; less is not worth turning a crop for
MARGIN = 0.006  # of the page's longer side, round a crop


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

    def crop(self, view: View, fade: float = 0.0) -> np.ndarray:
        """Upright, if the view is. What is not the find's own is paler by the share `fade`."""
        margin = max(2, round(MARGIN * max(view.pixels.shape)))
        corners = np.vstack([self.polygon + margin * np.array((x, y)) for x in (-1, 1) for y in (-1, 1)])
        part = view.cut(corners, self._levelled(view.angle if self.orientation is None else self.orientation))
        if not fade:
            return part.pixels
        own = part.blanked(shapely.get_coordinates(shapely.multipoints(corners).convex_hull), [])
        return cv2.addWeighted(part.pixels, 1 - fade, own.pixels, fade, 0)

    def _levelled(self, angle: float) -> float:
        """A note may run otherwise than its region. A baseline that runs backwards is of a script that does."""
        lines = [segment for segment in self.writing if isinstance(segment, Line)]
        slant = normal(direction_of([line.baseline for line in lines], angle) - angle)
        slant = normal(slant + 180) if abs(slant) > 135 else slant
        return angle + slant if abs(slant) >= LEAST_SLANT else angle


def finds_of(layout: Layout) -> list[Find]:
    """The notes in reading order, then the marks. A note is handwritten lines of a region that lie together."""
    marks = [Find(mark.kind, mark.confidence, mark.polygon, layout.orientation, mark=mark) for mark in layout.marks]
    signatures = [(find, shape_of(find.polygon)) for find in marks if find.kind == "signature"]
    notes = []
    for region in [*layout.regions, *layout.missed]:
        orientation = layout.orientation if region.orientation is None else region.orientation
        for segments, host in _handwriting(region):
            unsigned = []
            for segment, shape in zip(segments, shapes_of([segment.polygon for segment in segments])):
                held = (find for find, area in signatures if (shape & area).area > SIGNED_SHARE * shape.area)
                if host is None and (signature := next(held, None)):
                    signature.writing.append(segment)
                    signature.orientation = orientation
                else:
                    unsigned.append(segment)
            notes += [_note(near, region, orientation, host) for near in _clusters(unsigned)]
    return notes + marks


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


def _clusters(segments: Sequence[Segment]) -> list[list[Segment]]:
    """Those that lie near each other, or near others that do."""
    if len(segments) < 2:
        return [[segment] for segment in segments]
    corners = np.array([(*each.polygon.min(axis=0), *each.polygon.max(axis=0)) for each in segments], float)
    reach = FARTHEST_LINE / 2 * (corners[:, 2:] - corners[:, :2]).min(axis=1, keepdims=True)
    boxes = shapely.box(*(corners + reach * (-1, -1, 1, 1)).T)
    pairs = shapely.STRtree(boxes).query(boxes).astype(np.int32)  # SciPy 1.11 follows no longer indices
    near = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(len(boxes),) * 2)
    clusters: dict[int, list[Segment]] = {}
    for segment, cluster in zip(segments, connected_components(near, directed=False)[1]):
        clusters.setdefault(cluster, []).append(segment)
    return list(clusters.values())


def _note(writing: list[Segment], region: Region, orientation: float | None, host: Segment | None) -> Find:
    polygon = writing[0].polygon
    hull = shapely.multipoints(np.vstack([segment.polygon for segment in writing])).convex_hull
    if len(writing) > 1 and hull.area:
        polygon = shapely.get_coordinates(hull)[:-1].astype(int)
    areas = shapely.area(shapes_of([segment.polygon for segment in writing])) + 1
    confidence = float(np.average([_confidence(segment, region) for segment in writing], weights=areas))
    return Find(NOTE, confidence, polygon, orientation, writing, host)


def _confidence(segment: Segment, region: Region) -> float:
    label = segment.label or region.label
    return label.confidence if label else 1.0
