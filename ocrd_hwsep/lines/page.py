"""A whole page to rows of words, by the net's field. What is given is used as it is, and the rest is found."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import morph, weighted_quantile
from ..layout import Line, Region
from ..net.field import Field
from ..net.outputs import OF_HAND
from ..net.runtime import Net
from .areas import given_patches, line_areas, region_areas
from .gaps import cut_at_gaps
from .given import OUTSIDE, by_region, region_map, track_in
from .group import blocks_of
from .letters import letters_of
from .page_turn import set_upright
from .rows import Cut, Row, in_pixels
from .strip import TEXT_HEIGHT, Sheet, Strip, straighten
from .trace import leans_to_hand, trace, without_core
from .track import Track
from .zones import LENT, NOBODY, Zones

WORKING_HEIGHTS = (22, 28)  # of the usual line in its strip, in pixels; outside them the page is resampled
LONGEST_SIDE = 10_000  # pixels at that scale: OpenCV cannot address a strip of three times as many
SLANTED = 8  # degrees, from which a region has an orientation of its own
MAYBE_HAND = 0.3


def cut_by_net(
    image: np.ndarray, field: Field, way_up: Net | None, given: list[Region] | None, look_outside: bool = False
) -> Cut:
    """With `look_outside`, what may be handwriting outside the given regions gets regions after them."""
    regions, rows = list(given or []), list[Row]()
    cutter = Cutter(image, field, way_up, regions)
    for number, region in enumerate(regions):
        if region.lines:
            rows += [row for index, line in enumerate(region.lines) if (row := cutter.given(line, number, index))]
        else:
            rows += cutter.inside(number)
    outside, scale = cutter.tracks[OUTSIDE], cutter.sheet.scale
    if given is not None:
        outside = [track for track in outside if look_outside and may_be_hand(track, field)]
    for block in blocks_of(outside, by_hand(outside, field)):
        if own := [row for number in block.tracks if (row := cutter.found(outside[number], len(regions)))]:
            turned = abs(block.angle) > SLANTED and not outside[block.tracks[0]].stacked
            regions.append(Region(hull_of(own, scale), orientation=-round(block.angle, 1) if turned else None))
            rows += own
    return Cut(regions, rows, scale, TEXT_HEIGHT * cutter.height * scale)


class Cutter:
    """Cuts the lines of one page, and keeps each from the others' ink."""

    def __init__(self, image: np.ndarray, field: Field, way_up: Net | None, regions: list[Region]) -> None:
        self.upright = partial(set_upright, image, field, way_up)
        self.field, self.zones, self.tracks = field, Zones(field), defaultdict[int, list[Track]](list)
        grid = self.zones.scale, field.core.shape
        self.areas = region_areas(regions, *grid)
        self.line_areas = line_areas([line for region in regions for line in region.lines], *grid)
        self.regions = region_map(field, self.areas, self.line_areas.values()) if regions else None
        self.place([self.upright(track) for track in trace(field)])
        self.place(without_core(field, morph(self.zones.owner[::2, ::2] != NOBODY, cv2.MORPH_DILATE, 3, 3)))
        self.height, scale = usual_height(list(self.zones.number), image.shape)
        self.sheet = Sheet(image, scale)

    def place(self, tracks: list[Track]) -> None:
        """Give the tracks their zones, and deal them out to the given regions."""
        parts = [(OUTSIDE, track) for track in tracks]
        if self.regions is not None:
            parts = [part for track in tracks for part in by_region(track, self.field, self.regions)]
        self.zones.add([track for _, track in parts])
        for region, track in parts:
            self.tracks[region].append(track)

    def words_of(self, strip: Strip, number: int) -> list[Patch]:
        return cut_at_gaps(letters_of(strip, self.field, self.zones, number), strip.height)

    def found(self, track: Track, region: int) -> Row | None:
        words = self.words_of(strip := straighten(self.sheet, track), self.zones.number[track])
        return Row(strip.frame, [strip.cutout(word, self.sheet) for word in words], region) if words else None

    def inside(self, region: int) -> list[Row]:
        """The lines of a given region. One in which the net has traced none is tried as a line itself."""
        tracks = self.tracks[region]
        order = [number for block in blocks_of(tracks, by_hand(tracks, self.field)) for number in block.tracks]
        rows = [row for number in order if (row := self.found(tracks[number], region))]
        area = self.areas[region]
        if rows or not area or self.field.writing[halved(area)].max(initial=0) < 0.1:
            return rows
        return [row] if (row := self.filling(area, region)) else []

    def given(self, line: Line, region: int, index: int) -> Row | None:
        return self.filling(area, region, index, line) if (area := self.line_areas.get(line)) else None

    def filling(self, area: Patch, region: int, index: int | None = None, line: Line | None = None) -> Row | None:
        if not area.mask.any():
            return None
        track, height = track_in(area, self.field)
        strip, numbers = straighten(self.sheet, self.upright(track), height), list[int]()
        if line and line.words:
            patches = given_patches(line.words, strip.ink, strip.frame.from_image)
            numbers, words = list(patches), list(patches.values())
        else:
            with self.zones.lent(area):
                words = self.words_of(strip, LENT)
        cutouts = [strip.cutout(word, self.sheet) for word in words]
        return Row(strip.frame, cutouts, region, index, numbers) if words else None


def halved(area: Patch) -> tuple[slice, ...]:
    """The cells of an area's window."""
    return tuple(slice(side.start // 2, (side.stop + 1) // 2) for side in area.window)


def usual_height(tracks: Sequence[Track], shape: tuple[int, ...]) -> tuple[float, float]:
    """The height of the page's usual line, and the scale to work at."""
    height, length = np.array([(track.height, track.length) for track in tracks] or [(max(shape) / 40 + 4, 1)]).T
    usual, small = (weighted_quantile(height, length, share) for share in (0.5, 0.15))
    lowest, highest = WORKING_HEIGHTS
    # Large handwriting must not cost the small print beside it its shapes.
    scale = min(lowest / usual, 4) if usual < lowest else min(1, max(highest / usual, 0.75 * lowest / small))
    return usual, min(scale, LONGEST_SIDE / max(shape))


def may_be_hand(track: Track, field: Field) -> bool:
    points = np.vstack([track.middle, (track.middle[1:] + track.middle[:-1]) / 2])
    return bool(field.kinds[OF_HAND].take(field.cells_at(points)).max() > MAYBE_HAND)


def by_hand(tracks: Sequence[Track], field: Field) -> np.ndarray:
    return np.array([leans_to_hand(field, field.cells_at(track.middle)) for track in tracks], bool)


def hull_of(rows: Sequence[Row], scale: float) -> np.ndarray:
    """Round the rows' words, with room for their outlines."""
    margin = (0.5 * max(row.frame.text_height for row in rows) + 2) / scale
    hull = cv2.convexHull(np.float32(np.concatenate([row.corners for row in rows]).reshape(-1, 2)))
    grown = cv2.convexHull(np.float32(hull + margin * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])).reshape(-1, 2))
    return in_pixels(cv2.approxPolyDP(grown, 0.15 * margin, True).reshape(-1, 2))
