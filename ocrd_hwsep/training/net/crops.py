"""Small windows on the plates, turned, written over and scanned anew, so that no two are alike."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...lines.track import Track, through_ink
from ...net.layers import CELL
from ...net.outputs import TURNS
from ...net.planes import planes
from ..synthesis.author import Colour
from ..synthesis.camera import bending, bent, bent_points, exposed
from ..synthesis.cuttings import Cutting, excerpt, ink_for
from ..synthesis.figures import postage
from ..synthesis.stamps import impression
from ..synthesis.text import pick, weighted
from .chances import drawn_from, in_shares
from .line_targets import line_targets
from .splice import cells, splice
from .targets import ANY, HARDLY_PRINT, HOLDS, KNOWN, NOTHING, PICTURE, PRINTED, STAMP, STEP, WRITTEN, Plate
from .true_lines import CERTAIN, CRITICAL, UNKNOWN
from .wear import rescanned, shine_through, soil

SIDE = 256
CELLS = SIDE // CELL
GROUPS = {"drawn": 0.34, "plain": 0.18, "mixed": 0.16, "hand": 0.18, "print": 0.09, "marks": 0.05}
OVERWRITTEN = {"drawn": 0.2, "plain": 0.45, "print": 0.5, "mixed": 0.1, "hand": 0.08, "marks": 0.1}
# How often each kind of cutting is set onto a crop. Print comes too, or the traces of lifting would betray a hand.
CUTTINGS = {"handwritten": 6, "printed": 1.3, "typewritten": 0.4, "stamp": 1.7, "signature": 0.9}
SPLICED = 0.5  # the chance of one more word in a crop's lines
SPLICES = {"handwritten": 6, "printed": 4, "typewritten": 0.8}
DRAWN_CUTTINGS = 0.3  # their weight beside real ones
MORE_STAMPS = 1500  # that are drawn as cuttings
FRANKED, CANCELLED = 0.035, 0.7  # of the crops get a postage stamp, and of those a stamp across it
CLOSE_UPS = 0.05  # of the crops, which stand in for mastheads and large hands
LARGE = (45, 0.06)  # pixels from which a line is large, and the share of the crops that go to such lines
BY_LINE = 0.25  # of the crops go to a line and not to ink, or lone figures would hardly be seen
PHOTOGRAPHED = 0.12  # of the crops
VISIBLE = 55  # in the plane of darkness


class Place(NamedTuple):
    plate: int
    x: float
    y: float
    large: bool = False


class Window(NamedTuple):
    """A crop in the making."""

    image: np.ndarray
    target: np.ndarray  # by cell, with the channels of a plate's
    tracks: list[Track]


class Crop(NamedTuple):
    seen: np.ndarray  # the planes
    target: np.ndarray
    lines: np.ndarray  # as `line_targets` gives them


def weights_of(plates: Sequence[Plate]) -> np.ndarray:
    """Each group has its share, and in it a collection counts by the root of its pages."""
    pages = Counter((plate.group, plate.collection) for plate in plates)
    weights = [pages[plate.group, plate.collection] ** -0.5 for plate in plates]
    return in_shares(weights, [plate.group for plate in plates], GROUPS)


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
        self.cuttings: dict[tuple[str, bool], list[Cutting]] = defaultdict(list)
        for plate in plates:
            for cutting in plate.cuttings:
                self.cuttings[cutting.kind, plate.group == "drawn"].append(cutting)
        rng = np.random.default_rng(len(plates))
        stamps = (impression(rng, rng.uniform(5, 11))[0] for _ in range(min(MORE_STAMPS, 2 * len(plates))))
        self.cuttings["stamp", True] += [
            Cutting("stamp", np.asarray(255 * each / each.max(), np.uint8)) for each in stamps if each.any()
        ]
        self.postmarks = [each for each in self.cuttings["stamp", True] if 0.8 < np.divide(*each.cover.shape) < 1.25]
        self.postage = [postage(rng, rng.uniform(7, 15)) for _ in range(min(MORE_STAMPS, 2 * len(plates)) // 4)]
        self.sorts = {
            (kind, drawn): CUTTINGS[kind] * (DRAWN_CUTTINGS if drawn and kind != "stamp" else 1)
            for kind, drawn in self.cuttings
        }
        self.lines = {sort: [each for each in own if each.one_line] for sort, own in self.cuttings.items()}
        self.line_sorts = {
            (kind, drawn): SPLICES[kind] * (DRAWN_CUTTINGS if drawn else 1)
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
        if rng.random() < 0.1:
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
        heights = [track.height for track in tracks]
        seen = planes(rescanned(rng, image, float(np.median(heights)) if heights else 20))
        # What has faded away may be nothing.
        faded = cv2.dilate(seen[..., 3], np.ones((9, 9), np.uint8)) < VISIBLE
        faded = (faded & (seen[..., 0] > 100))[CELL // 2 :: CELL, CELL // 2 :: CELL]
        lines, near = line_targets(tracks, (SIDE, SIDE))
        known = target[..., 3]
        known[near & (known == CERTAIN)] = CRITICAL
        known[faded & near & (target[..., 0] & NOTHING == 0)] = UNKNOWN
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


def placed(track: Track, move: np.ndarray) -> Track:
    zoom = float(np.hypot(*move[:, :2] @ track.down))
    return Track(track.middle @ move[:, :2].T + move[:, 2], zoom * track.above, zoom * track.below)


def dense(track: Track) -> np.ndarray:
    """Its middle with a point every few cells, so that it can be bent."""
    knots = np.arange(len(track.middle))
    stops = np.linspace(0, knots[-1], int(track.length / (4 * CELL)) + 2)
    return np.column_stack([np.interp(stops, knots, axis) for axis in track.middle.T])


def angle(rng: Generator, level: float, slanted: float, turned: float) -> float:
    """Degrees against the clock: mostly within about `level`, and with these chances slanted or turned."""
    degrees = rng.uniform(-48, 48) if rng.random() < slanted else rng.normal(0, level)
    return degrees + pick(rng, [90, 180, 270]) * (rng.random() < turned)


def turns(degrees: float) -> np.uint8:
    return np.uint8(1 + round(degrees / 90) % TURNS)


def about(
    centre: np.ndarray, to: Sequence[float] | np.ndarray, degrees: float, scale: float, rng: Generator
) -> np.ndarray:
    """An affine map that also stretches and shears a little."""
    linear = cv2.getRotationMatrix2D((0, 0), degrees, scale)[:, :2] @ [
        [rng.lognormal(0, 0.07), rng.normal(0, 0.04)],
        [0, 1],
    ]
    return np.c_[linear, to - linear @ centre]


def free_place(rng: Generator, window: Window, width: int) -> np.ndarray:
    """Mostly where there is least ink."""
    busy = cv2.blur(np.float32(window.target[..., 0] & NOTHING == 0), (min(CELLS, width // CELL + 1), 7))
    busy += cv2.resize(255 - window.image[..., 1], busy.shape, interpolation=cv2.INTER_AREA) / 255
    places = rng.integers(5, CELLS - 5, (pick(rng, [1, 12, 12, 12]), 2))
    return CELL * places[busy[places[:, 1], places[:, 0]].argmin()]


def affix(rng: Generator, window: Window, picture: np.ndarray, colour: Colour) -> np.ndarray:
    """Stick a picture over whatever is there. Returns its middle."""
    middle = rng.uniform(0.3, 0.7, 2) * SIDE
    move = about(np.array(picture.shape[::-1]) / 2, middle, angle(rng, level=4, slanted=0.3, turned=0.2), 1, rng)
    sheet, cover = (cv2.warpAffine(np.float32(each), move, (SIDE, SIDE)) for each in (np.ones_like(picture), picture))
    paper = rng.uniform(190, 245)
    window.image[sheet > 0.5] = paper + cover[sheet > 0.5, None] * np.subtract(colour, paper)
    window.target[cells(sheet > 0.5, 5)] = PICTURE | NOTHING, KNOWN["stamp"] | KNOWN["signature"], 0, UNKNOWN
    return middle


def overwrite(rng: Generator, window: Window, cutting: Cutting, place: np.ndarray | None = None) -> None:
    """Set a cutting onto the crop."""
    image, target, tracks = window
    piece, degrees = excerpt(rng, cutting), angle(rng, level=5, slanted=0.28, turned=0.2)
    place = free_place(rng, window, piece.shape[1]) if place is None else place.astype(int)
    if image[place[1], place[0]].max() < 70:
        return
    move = about(np.array(piece.shape[::-1]) / 2, place, degrees, 2 ** rng.uniform(-0.8, 0.6), rng)
    cover = cv2.warpAffine(piece, move, (SIDE, SIDE))
    image *= 1 - cv2.merge([cover * share for share in ink_for(rng, cutting.kind) / np.float32(255)])
    kinds, areas, direction, known = (target[..., channel] for channel in range(4))
    kind = {"stamp": STAMP, "printed": PRINTED, "typewritten": PRINTED}.get(cutting.kind, WRITTEN)
    near, inked = cells(cover > 35, 9), cells(cover > 110, 5)
    crossed = (kinds & NOTHING == 0) & (kinds & (PRINTED | WRITTEN) > 0)
    kinds[near & ~(crossed & (kind == STAMP))] |= kind
    kinds[near & (kind == PRINTED)] &= ~np.uint8(HARDLY_PRINT)
    kinds[inked & ~crossed] = kind
    direction[near] = turns(degrees) * (kind != STAMP) * ~crossed[near]
    areas[near] |= KNOWN["stamp"] | KNOWN["signature"]
    if cutting.one_line and len(points := np.argwhere(piece > 110)[:, ::-1]) > 10:
        tracks.append(placed(through_ink(points, np.array([1.0, 0])), move))
        known[near & ~crossed] = CERTAIN
    elif kind != STAMP:
        known[cells(cover > 35, 21) & ~crossed] = UNKNOWN
    if cutting.kind in HOLDS and near.any():
        hull = cv2.convexHull(cv2.findNonZero(np.uint8(near)))
        areas[cv2.fillConvexPoly(np.zeros(near.shape, np.uint8), hull, 1) > 0] |= HOLDS[cutting.kind]
