"""Small windows on the plates, turned, written over and scanned anew, so that no two are alike."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...pagemap.graph import CELL, TURNS
from ...pagemap.planes import planes
from ..synthesis.artwork import stroke, wandering
from ..synthesis.camera import bending, bent, exposed
from ..synthesis.cuttings import Cutting, excerpt, ink_for
from ..synthesis.scanner import compressed
from ..synthesis.stamps import impression
from ..synthesis.surround import GROUNDS, material
from ..synthesis.text import pick, weighted
from ..synthesis.wear import tide_mark
from .targets import ANY, HARDLY_PRINT, HOLDS, KNOWN, NOTHING, PRINTED, STAMP, STEP, WRITTEN, Plate

SIDE = 224
CELLS = SIDE // CELL
GROUPS = {"drawn": 0.3, "plain": 0.22, "mixed": 0.16, "hand": 0.14, "print": 0.08, "marks": 0.1}
OVERWRITTEN = {"drawn": 0.2, "plain": 0.45, "print": 0.5, "mixed": 0.1, "hand": 0.12, "marks": 0.1}
# How often each kind of cutting is set onto a crop. Print comes too, or the traces of lifting would betray a hand.
CUTTINGS = {"handwritten": 6, "printed": 1.3, "typewritten": 0.4, "stamp": 1.7, "signature": 0.9}
DRAWN_CUTTINGS = 0.3  # their weight beside real ones
MORE_STAMPS = 1500  # that are drawn as cuttings
CLOSE_UPS = 0.06  # of the crops, which stand in for mastheads and large hands
PHOTOGRAPHED = 0.12  # of the crops
VISIBLE = 55  # in the plane of darkness


class Place(NamedTuple):
    plate: int
    x: float
    y: float


class Deck:
    """Hands out crops. A collection counts by the root of its pages."""

    def __init__(self, plates: Sequence[Plate]) -> None:
        self.plates = plates
        pages = Counter((plate.group, plate.collection) for plate in plates)
        weight = np.array([pages[plate.group, plate.collection] ** -0.5 for plate in plates])
        for group, share in GROUPS.items():
            own = np.array([plate.group == group for plate in plates])
            weight[own] *= share / max(weight[own].sum(), 1e-9)
        self.chances = np.cumsum(weight) / weight.sum()
        self.cuttings: dict[tuple[str, bool], list[Cutting]] = defaultdict(list)
        for plate in plates:
            for cutting in plate.cuttings:
                self.cuttings[cutting.kind, plate.group == "drawn"].append(cutting)
        rng = np.random.default_rng(len(plates))
        stamps = (impression(rng, rng.uniform(5, 11))[0] for _ in range(min(MORE_STAMPS, 2 * len(plates))))
        self.cuttings["stamp", True] += [
            Cutting("stamp", np.asarray(255 * each / each.max(), np.uint8)) for each in stamps if each.any()
        ]
        self.sorts = {
            (kind, drawn): CUTTINGS[kind] * (DRAWN_CUTTINGS if drawn and kind != "stamp" else 1)
            for kind, drawn in self.cuttings
        }

    def place(self, rng: Generator) -> Place:
        number = min(int(np.searchsorted(self.chances, rng.random())), len(self.plates) - 1)
        plate = self.plates[number]
        if plate.spots and rng.random() < 0.85:
            spots = pick(rng, plate.spots)
            return Place(number, *(spots[rng.integers(len(spots))] + rng.uniform(-0.3, 0.3, 2) * SIDE))
        return Place(number, *rng.uniform(0, plate.image.shape[1::-1]))

    def crop(self, rng: Generator, place: Place) -> tuple[np.ndarray, np.ndarray]:
        """The planes round a place, and the target of each of their cells."""
        plate = self.plates[place.plate]
        image, target = self.window(rng, place, angle(rng, level=2, slanted=0.08, turned=0.15))
        if rng.random() < 0.1:
            shine_through(rng, image, self.window(rng, self.place(rng), 0)[0])
        if rng.random() < 0.1:
            soil(rng, image, target)
        while self.sorts and rng.random() < OVERWRITTEN[plate.group]:
            overwrite(rng, image, target, pick(rng, self.cuttings[weighted(rng, self.sorts)]))
        if rng.random() < PHOTOGRAPHED:
            shift = bending(rng, image.shape, size := rng.uniform(7, 14))
            image = exposed(rng, bent(image, shift), size)
            target = bent(target, shift[CELL // 2 :: CELL, CELL // 2 :: CELL] / CELL, cv2.INTER_NEAREST)
        seen = planes(rescanned(rng, image))
        # What has faded away may be nothing.
        faded = cv2.dilate(seen[..., 3], np.ones((9, 9), np.uint8)) < VISIBLE
        target[..., 0] |= (faded & (seen[..., 0] > 100))[CELL // 2 :: CELL, CELL // 2 :: CELL] * np.uint8(NOTHING)
        return seen, target

    def window(self, rng: Generator, place: Place, degrees: float) -> tuple[np.ndarray, np.ndarray]:
        plate = self.plates[place.plate]
        zoom = 2 ** (rng.uniform(0.6, 2.2) if rng.random() < CLOSE_UPS else rng.uniform(-0.7, 0.6))
        move = about((place.x, place.y), (SIDE / 2, SIDE / 2), degrees, zoom, rng)
        image = cv2.warpAffine(plate.image, move, (SIDE, SIDE), borderMode=cv2.BORDER_REPLICATE)
        to_cells = np.c_[move[:, :2] * STEP, move[:, :2].sum(axis=1) * (STEP // 2) + move[:, 2] - (CELL - 1) / 2] / CELL
        beyond = (ANY & ~WRITTEN, 0, 0)  # where the edge is smeared out
        target = cv2.warpAffine(plate.target, to_cells, (CELLS, CELLS), flags=cv2.INTER_NEAREST, borderValue=beyond)
        target[..., 2] *= turns(degrees)
        return np.asarray(image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB), np.float32), target


def angle(rng: Generator, level: float, slanted: float, turned: float) -> float:
    """Degrees against the clock: mostly within about `level`, and with these chances slanted or turned."""
    degrees = rng.uniform(-48, 48) if rng.random() < slanted else rng.normal(0, level)
    return degrees + 90 * int(rng.integers(1, TURNS)) * (rng.random() < turned)


def turns(degrees: float) -> np.uint8:
    return np.uint8(1 + round(degrees / 90) % TURNS)


def about(centre: Sequence[float], to: Sequence[float], degrees: float, scale: float, rng: Generator) -> np.ndarray:
    """An affine map that also stretches and shears a little."""
    linear = cv2.getRotationMatrix2D((0, 0), degrees, scale)[:, :2] @ [
        [rng.lognormal(0, 0.07), rng.normal(0, 0.04)],
        [0, 1],
    ]
    return np.c_[linear, to - linear @ centre]


def overwrite(rng: Generator, image: np.ndarray, target: np.ndarray, cutting: Cutting) -> None:
    """Set a cutting onto the crop, mostly where there is least ink."""
    piece, degrees = excerpt(rng, cutting), angle(rng, level=5, slanted=0.15, turned=0.12)
    busy = cv2.blur(np.float32(target[..., 0] & NOTHING == 0), (min(CELLS, piece.shape[1] // CELL + 1), 7))
    busy += cv2.resize(255 - image[..., 1], busy.shape, interpolation=cv2.INTER_AREA) / 255
    places = rng.integers(5, CELLS - 5, (pick(rng, [1, 12, 12, 12]), 2))
    place = CELL * places[busy[places[:, 1], places[:, 0]].argmin()]
    if image[place[1], place[0]].max() < 70:
        return
    move = about(np.array(piece.shape[::-1]) / 2, place, degrees, 2 ** rng.uniform(-0.8, 0.6), rng)
    cover = cv2.warpAffine(piece, move, (SIDE, SIDE))
    image *= 1 - cv2.merge([cover * share for share in ink_for(rng, cutting.kind) / np.float32(255)])

    def cells(mask: np.ndarray, reach: int) -> np.ndarray:
        return cv2.dilate(np.uint8(mask), np.ones((reach, reach), np.uint8))[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0

    kinds, areas, direction = (target[..., channel] for channel in range(3))
    kind = {"stamp": STAMP, "printed": PRINTED, "typewritten": PRINTED}.get(cutting.kind, WRITTEN)
    near, inked = cells(cover > 35, 9), cells(cover > 110, 5)
    crossed = (kinds & NOTHING == 0) & (kinds & (PRINTED | WRITTEN) > 0)
    kinds[near & ~(crossed & (kind == STAMP))] |= kind
    kinds[near & (kind == PRINTED)] &= ~np.uint8(HARDLY_PRINT)
    kinds[inked & ~crossed] = kind
    direction[near] = turns(degrees) * (kind != STAMP) * ~crossed[near]
    areas[near] |= KNOWN["stamp"] | KNOWN["signature"]
    if cutting.kind in HOLDS and near.any():
        hull = cv2.convexHull(cv2.findNonZero(np.uint8(near)))
        areas[cv2.fillConvexPoly(np.zeros(near.shape, np.uint8), hull, 1) > 0] |= HOLDS[cutting.kind]


def soil(rng: Generator, image: np.ndarray, target: np.ndarray) -> None:
    """Fibres, water, or cloth over one side. Drawn pages have these too, but on real paper they teach more."""
    size, luck = rng.uniform(7, 22), rng.random()
    if luck < 0.3:
        image *= 1 - tide_mark(rng, (SIDE, SIDE), size)[..., None] * np.array([0.65, 0.75, 0.85], np.float32)
        return
    if luck < 0.8:
        hairs, curl = np.zeros((SIDE, SIDE), np.uint8), rng.uniform(0.15, 0.5)
        for start in rng.uniform(0, SIDE, (rng.integers(5, 35), 2)):
            length = size * (rng.lognormal(0.7, 0.5) if rng.random() < 0.5 else 0.05)
            stroke(
                hairs,
                wandering(rng, start, rng.uniform(0, 7), length, curl),
                1 if length > 2 else rng.uniform(1, 4),
                rng.uniform(0.3, 1),
            )
        image *= 1 - hairs[..., None] * (np.array([0.65, 0.72, 0.8], np.float32) * float(rng.uniform(0.4, 1) / 255))
        return
    turn, covered = int(rng.integers(TURNS)), int(rng.integers(CELLS // 4, CELLS))
    relief = rng.uniform(3, 22) * material(rng, (CELL * covered, SIDE), size)
    np.rot90(image, turn)[: CELL * covered] = relief[..., None] + pick(rng, GROUNDS)
    np.rot90(target, turn)[:covered] = NOTHING, KNOWN["stamp"] | KNOWN["signature"], 0


def shine_through(rng: Generator, image: np.ndarray, other_side: np.ndarray) -> None:
    grey = cv2.GaussianBlur(other_side[:, ::-1, 1], (0, 0), rng.uniform(0.8, 1.8))
    ink = (1 - grey / max(float(np.median(grey[::4, ::4])), 1)).clip(0, 1)
    image *= (1 - np.float32(rng.uniform(0.1, 0.3)) * ink)[..., None]


def rescanned(rng: Generator, image: np.ndarray) -> np.ndarray:
    """In another light and at another resolution; in colour, grey or black and white."""
    paper = float(np.percentile(image[::8, ::8, 1], 75))
    contrast, light = 2 ** rng.uniform(-0.7, 0.5), rng.uniform(0.7, 1.15)
    colourful = pick(rng, [0, rng.uniform(0.4, 1.4), 1])
    mixing = colourful * np.eye(3) + (1 - colourful) / 3
    tint = rng.uniform(0.94, 1.06, (3, 1)) if colourful else 1
    image = cv2.transform(image, np.c_[mixing * contrast, np.full(3, paper * (1 - contrast))] * light * tint)
    if not colourful and rng.random() < 0.3:
        grey = cv2.resize(image[..., 0], None, fx=1.5, fy=1.5)
        white = cv2.blur(cv2.dilate(grey, np.ones((25, 25))), (25, 25)) if rng.random() < 0.7 else paper * light
        bitonal = np.float32(grey > np.maximum(rng.uniform(0.68, 0.86) * white, 50)) * 255
        image = cv2.resize(cv2.GaussianBlur(bitonal, (3, 3), 0.6), (SIDE, SIDE))
    elif rng.random() < 0.25:
        image = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.4, 1.1))
    if rng.random() < 0.2:
        grain = np.float32(rng.uniform(1, 5)) * rng.standard_normal((SIDE, SIDE), np.float32)
        image += grain if image.ndim == 2 else grain[..., None]
    image = cv2.convertScaleAbs(np.maximum(image, 0))
    return compressed(image, int(rng.uniform(30, 85))) if rng.random() < 0.15 else image
