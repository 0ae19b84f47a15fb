"""Small windows on the plates, turned, written over and scanned anew, so that no two are alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...lines.track import Track
from ...net.layers import CELL
from ...net.outputs import TURNS
from ...net.planes import planes
from ..synthesis.camera import bending, bent, bent_points, exposed
from ..synthesis.cuttings import Cutting
from ..synthesis.figures import postage
from ..synthesis.specimens import COUNTS, specimens
from ..synthesis.text import pick, weighted
from .chances import drawn_from, in_shares
from .line_targets import line_targets
from .overlays import affix, overwrite
from .splice import splice
from .targets import ANY, NOTHING, STEP, WRITTEN, Plate
from .true_lines import CERTAIN, CRITICAL, UNKNOWN
from .wear import rescanned, shine_through, soil
from .window import CELLS, SIDE, Window, about, angle, placed, turns

GROUPS = {"drawn": 0.34, "plain": 0.18, "mixed": 0.16, "hand": 0.18, "print": 0.09, "marks": 0.05}
OVERWRITTEN = {"drawn": 0.2, "plain": 0.45, "print": 0.5, "mixed": 0.1, "hand": 0.08, "marks": 0.1}
# How often each kind of cutting is set onto a crop. Print comes too, or the traces of lifting would betray a hand.
CUTTINGS = {"handwritten": 6, "printed": 1.3, "typewritten": 0.4, "stamp": 1.7, "signature": 1.1}
CUTTINGS |= {"display": 1.0, "image": 0.6, "decoration": 0.2, "music": 0.4}
SPLICED = 0.5  # the chance of one more word in a crop's lines
SPLICES = {"handwritten": 6, "printed": 4, "typewritten": 0.8, "display": 1.0}
DRAWN_CUTTINGS = 0.3  # their weight beside real ones
POSTAGE = 375  # stamps that are drawn
FRANKED, CANCELLED = 0.035, 0.7  # of the crops get a postage stamp, and of those a stamp across it
CLOSE_UPS = 0.05  # of the crops, which stand in for mastheads and large hands
LARGE = (45, 0.08)  # pixels from which a line is large, and the share of the crops that go to such lines
BY_LINE = 0.25  # of the crops go to a line and not to ink, or lone figures would hardly be seen
PHOTOGRAPHED = 0.12  # of the crops
SHOW_THROUGH, SHOW_THROUGH_ALONE = 0.1, 0.35  # of the crops with lines, and of those without
VISIBLE = 55  # in the plane of darkness


class Place(NamedTuple):
    plate: int
    x: float
    y: float
    large: bool = False


class Crop(NamedTuple):
    seen: np.ndarray  # the planes
    target: np.ndarray
    lines: np.ndarray  # as `line_targets` gives them


def weights_of(plates: Sequence[Plate]) -> np.ndarray:
    """Each group has its share, and in it a collection counts by the root of its pages."""
    pages = Counter((plate.group, plate.collection) for plate in plates)
    weights = [pages[plate.group, plate.collection] ** -0.5 for plate in plates]
    return in_shares(weights, [plate.group for plate in plates], GROUPS)


def worth(kind: str, drawn: bool) -> float:
    """Drawn cuttings count less, if real ones can stand in for them."""
    return DRAWN_CUTTINGS if drawn and kind not in COUNTS else 1


def cuttings_by_sort(
    rng: Generator, plates: Sequence[Plate], kinds: Iterable[str]
) -> dict[tuple[str, bool], list[Cutting]]:
    """By their kind, and whether they are drawn: those of the plates, and specimens of these `kinds`."""
    cuttings = defaultdict(list)
    for plate in plates:
        for cutting in plate.cuttings:
            cuttings[cutting.kind, plate.group == "drawn"].append(cutting)
    for kind in kinds:
        cuttings[kind, True] += specimens(rng, kind, 2 * len(plates))
    return cuttings


class Cropper:
    def __init__(self, plates: Sequence[Plate]) -> None:
        self.plates = plates
        self.by_plate = np.cumsum(weights_of(plates))
        self.large = [
            Place(number, *track.middle.mean(axis=0))._replace(large=True)
            for number, plate in enumerate(plates)
            for track in plate.tracks
            if track.height > LARGE[0]
        ]
        rng = np.random.default_rng(len(plates))
        self.cuttings = cuttings_by_sort(rng, plates, COUNTS)
        self.postmarks = [each for each in self.cuttings["stamp", True] if 0.8 < np.divide(*each.cover.shape) < 1.25]
        self.postage = [postage(rng, rng.uniform(7, 15)) for _ in range(min(POSTAGE, len(plates) // 2))]
        self.sorts = {(kind, drawn): CUTTINGS[kind] * worth(kind, drawn) for kind, drawn in self.cuttings}
        self.lines = {sort: [each for each in own if each.one_line] for sort, own in self.cuttings.items()}
        self.line_sorts = {
            (kind, drawn): SPLICES[kind] * worth(kind, drawn)
            for (kind, drawn), lines in self.lines.items()
            if lines and kind in SPLICES
        }

    def place(self, rng: Generator) -> Place:
        if self.large and rng.random() < LARGE[1]:
            return pick(rng, self.large)
        number = drawn_from(rng, self.by_plate)
        plate = self.plates[number]
        if plate.tracks and rng.random() < BY_LINE:
            return Place(number, *pick(rng, plate.tracks).middle.mean(axis=0) + rng.uniform(-0.3, 0.3, 2) * SIDE)
        if plate.spots and rng.random() < 0.85:
            spots = pick(rng, plate.spots)
            return Place(number, *(spots[rng.integers(len(spots))] + rng.uniform(-0.3, 0.3, 2) * SIDE))
        return Place(number, *rng.uniform(0, plate.image.shape[1::-1]))

    def crop(self, rng: Generator, place: Place) -> Crop:
        plate = self.plates[place.plate]
        image, target, tracks = window = self.window(rng, place, angle(rng, level=2, slanted=0.08, turned=0.2))
        while self.line_sorts and rng.random() < SPLICED:
            splice(rng, *window, pick(rng, self.lines[weighted(rng, self.line_sorts)]))
        if rng.random() < (SHOW_THROUGH if tracks else SHOW_THROUGH_ALONE):
            shine_through(rng, image, self.window(rng, self.place(rng), 0).image)
        if rng.random() < 0.16:
            soil(rng, image)
        while self.sorts and rng.random() < OVERWRITTEN[plate.group]:
            overwrite(rng, window, pick(rng, self.cuttings[weighted(rng, self.sorts)]))
        if self.postage and rng.random() < FRANKED:
            spot = affix(rng, window, *pick(rng, self.postage))
            if self.postmarks and rng.random() < CANCELLED:
                overwrite(rng, window, pick(rng, self.postmarks), spot + rng.uniform(-45, 45, 2))
        if rng.random() < PHOTOGRAPHED:
            shift = bending(rng, image.shape, size := rng.uniform(7, 14))
            image = exposed(rng, bent(image, shift), size)
            target = bent(target, shift[CELL // 2 :: CELL, CELL // 2 :: CELL] / CELL, cv2.INTER_NEAREST)
            tracks = [replace(track, middle=bent_points(dense(track), shift)) for track in tracks]
        height = float(np.median([track.height for track in tracks] or [20]))
        seen = planes(rescanned(rng, image, height))
        # What has faded away may be nothing.
        faded = cv2.dilate(seen[..., 3], np.ones((9, 9), np.uint8)) < VISIBLE
        faded = (faded & (seen[..., 0] > 100))[CELL // 2 :: CELL, CELL // 2 :: CELL]
        lines, near = line_targets(tracks, (SIDE, SIDE))
        known = target[..., 3]
        known[near & (known == CERTAIN)] = CRITICAL
        out_of_sight = cv2.distanceTransform(np.uint8(faded), cv2.DIST_L2, 3) > height / CELL
        known[near & (out_of_sight | (faded & (target[..., 0] & NOTHING == 0)))] = UNKNOWN
        target[..., 0] |= faded * np.uint8(NOTHING)
        return Crop(seen, target, lines)

    def window(self, rng: Generator, place: Place, degrees: float) -> Window:
        plate = self.plates[place.plate]
        octaves = (0, 1.3) if place.large else (0.6, 2.2) if rng.random() < CLOSE_UPS else (-0.75, 0.55)
        zoom = 2 ** rng.uniform(*octaves)
        # Little of the window should lie off the page.
        size = np.array(plate.image.shape[1::-1])
        margin = np.minimum(0.42 * SIDE / zoom, size / 2)
        centre = np.clip((place.x, place.y), margin, size - margin)
        move = about(centre, (SIDE / 2, SIDE / 2), degrees, zoom, rng)
        image = cv2.warpAffine(plate.image, move, (SIDE, SIDE), borderMode=cv2.BORDER_REPLICATE)
        to_cells = np.c_[move[:, :2] * STEP, move[:, :2].sum(axis=1) * (STEP // 2) + move[:, 2] - (CELL - 1) / 2] / CELL
        beyond = (ANY & ~WRITTEN, 0, 0, UNKNOWN)  # where the edge is smeared out
        target = cv2.warpAffine(plate.target, to_cells, (CELLS, CELLS), flags=cv2.INTER_NEAREST, borderValue=beyond)
        target[..., 2] = (target[..., 2] > 0) * (1 + (target[..., 2] + turns(degrees) + 2) % TURNS)
        reach = 0.75 * SIDE / zoom
        near = ((plate.boxes[:, :2] - reach < centre) & (plate.boxes[:, 2:] + reach > centre)).all(axis=1)
        tracks = [placed(plate.tracks[number], move) for number in np.flatnonzero(near)]
        image = image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)
        return Window(np.asarray(image, np.float32), target, tracks)


def dense(track: Track) -> np.ndarray:
    """Its middle with a point every few cells, so that it can be bent."""
    knots = np.arange(len(track.middle))
    stops = np.linspace(0, knots[-1], int(track.length / (4 * CELL)) + 2)
    return np.column_stack([np.interp(stops, knots, axis) for axis in track.middle.T])
