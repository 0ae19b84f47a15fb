"""Crops of the plates with handwriting and stamps set across them, so that the owner of every pixel is known."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from numpy.random import Generator

from ..net.crops import cuttings_by_sort, weights_of
from ..net.targets import HARDLY_PRINT, NOTHING, PRINTED, STAMP, STEP, WRITTEN, Plate
from ..net.wear import rescanned
from ..net.window import SIDE, about, angle
from ..synthesis.artwork import stroke, wandering
from ..synthesis.author import field
from ..synthesis.cuttings import excerpt, ink_for
from ..synthesis.scanner import darkness
from ..synthesis.text import pick, weighted

NO, YES, UNKNOWN = 0, 1, 2
LINE = 24  # pixels: the usual height of a line in a crop
HOSTS = {"drawn": 0.8, "plain": 0.9, "mixed": 1.2, "hand": 0.4, "print": 3.0, "marks": 0.4}  # times the page net's
PENS = {("handwritten", False): 5, ("handwritten", True): 3.5, ("signature", False): 0.7, ("signature", True): 0.3}
STAMPS = {("stamp", False): 0.6, ("stamp", True): 0.6}
UNTOUCHED, RULED, SHOWING_THROUGH, TINTED, BITONAL = 0.2, 0.2, 0.15, 0.1, 0.12  # shares of the crops
INKED = 0.4  # of an ink's full strength


class Crosser:
    def __init__(self, plates: Sequence[Plate]) -> None:
        self.plates, self.cuttings = plates, cuttings_by_sort(np.random.default_rng(len(plates)), plates, ["stamp"])
        weight = weights_of(plates) * [HOSTS[plate.group] * bool(plate.spots) for plate in plates]
        self.chances = weight / weight.sum()
        self.sorts = {sort: share for sort, share in (PENS | STAMPS).items() if self.cuttings.get(sort)}

    def crop(self, rng: Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The image; the answers for print and pen, as two channels; and the weight of each pixel."""
        image, kinds = window(rng, self.host(rng))
        dark = darkness(np.asarray(image[..., 1], np.uint8), LINE / 2)
        host = dark / np.maximum(cv2.blur(cv2.dilate(dark, np.ones((15, 15))), (15, 15)), 0.2)
        ink = np.full(3, np.percentile(dark, 99).clip(0.5), np.float32)
        if rng.random() < TINTED:  # or colour alone would betray a pen
            image += (np.median(image[::8, ::8], axis=(0, 1)) - image) * rng.permutation([0, 0.7, 0.7 * rng.random()])
        for cover, strength in self.no_pens(rng):
            image *= 1 - cover[..., None] * ink * strength
            kinds[(cover > 0.1) & (host < INKED)] = NOTHING
            host = np.maximum(host, cover)
        pen = np.zeros((SIDE, SIDE), np.float32)
        if self.sorts and rng.random() > UNTOUCHED:
            sort = weighted(rng, self.sorts)
            pen = np.max([self.cover(rng, sort) for _ in range(1 if sort in STAMPS else rng.integers(1, 6))], axis=0)
            image *= 1 - pen[..., None] * (ink if sort in PENS and rng.random() < 0.2 else ink_for(rng, sort[0]))
        image = rescanned(rng, bitonal(rng, image) if rng.random() < BITONAL else image, LINE)
        return image, *answers(kinds, host, pen)

    def no_pens(self, rng: Generator) -> Iterator[tuple[np.ndarray, float]]:
        """What may pass for a pen: its cover, and the strength of its ink beside the plate's."""
        if rng.random() < RULED:
            yield rules(rng), 1
        if rng.random() < SHOWING_THROUGH:
            other_side = np.asarray(window(rng, self.host(rng))[0][:, ::-1, 1], np.uint8)
            mirrored = cv2.GaussianBlur(2 * darkness(other_side, LINE / 2), (0, 0), rng.uniform(0.8, 2))
            seeping = 0.7 + 0.3 * field(rng, mirrored.shape, rng.uniform(2, 8))
            yield (mirrored * seeping).clip(0, 1), rng.uniform(0.2, 0.5)

    def host(self, rng: Generator) -> Plate:
        return self.plates[rng.choice(len(self.plates), p=self.chances)]

    def cover(self, rng: Generator, sort: tuple[str, bool]) -> np.ndarray:
        """A cutting or a free stroke, from 0 to 1."""
        if sort in PENS and rng.random() < 0.12:
            cover, heading = np.zeros((SIDE, SIDE), np.uint8), rng.normal(0, pick(rng, [0.1, 1.5]))
            path = wandering(rng, rng.uniform(0, 0.7 * SIDE, 2), heading, rng.uniform(2, 9) * LINE, 0.2, 24)
            stroke(cover, path, rng.uniform(1, 3.5))
            return cover / np.float32(255)
        piece, zoom = excerpt(rng, pick(rng, self.cuttings[sort])), 2 ** rng.uniform(-0.4, 1.2)
        degrees = angle(rng, level=5, slanted=0.15, turned=0.15)
        move = about(np.array(piece.shape[::-1]) / 2, [*rng.uniform(0.15, 0.85, 2) * SIDE], degrees, zoom, rng)
        # Enlarged strokes get sharp again, and some of them thinner.
        faint, steep = rng.uniform(0, 0.3) * (zoom > 1), max(1.0, zoom ** rng.random())
        cover = cv2.warpAffine(piece, move, (SIDE, SIDE)) / np.float32(255)
        return ((cover - faint) * steep / (1 - faint)).clip(0, 1)


def window(rng: Generator, plate: Plate) -> tuple[np.ndarray, np.ndarray]:
    """Somewhere on a plate, and the kinds that its labels allow there."""
    if plate.tracks and rng.random() < 0.8:
        track = pick(rng, plate.tracks)
        centre, height = rng.choice(track.middle), (track.height * pick(rng, plate.tracks).height) ** 0.5
    else:
        centre, height = rng.choice(pick(rng, plate.spots)), 0.85 * LINE
    zoom = np.clip(LINE / height * rng.lognormal(0, 0.25), 0.6, 2.2)
    size = np.array(plate.image.shape[1::-1])
    margin = np.minimum(0.5 * SIDE / zoom, size / 2)
    centre = np.clip(centre + rng.uniform(-0.2, 0.2, 2) * SIDE / zoom, margin, size - margin)
    move = about(centre, (SIDE / 2, SIDE / 2), angle(rng, level=1.5, slanted=0.03, turned=0.15), zoom, rng)
    image = cv2.warpAffine(plate.image, move, (SIDE, SIDE), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
    from_target = np.c_[move[:, :2] * STEP, move[:, :2].sum(axis=1) * (STEP // 2) + move[:, 2]]
    target = cv2.warpAffine(plate.target, from_target, (SIDE, SIDE), None, cv2.INTER_NEAREST, cv2.BORDER_REFLECT)
    image = image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)
    return np.asarray(image, np.float32), target[..., 0].copy()


def rules(rng: Generator) -> np.ndarray:
    """Straight ones, as of tables and underlinings."""
    cover = np.zeros((SIDE, SIDE), np.uint8)
    for start in rng.uniform(-0.2, 1, (rng.integers(1, 5), 2)) * SIDE:
        heading = rng.normal(0, 0.015) + np.pi / 2 * (rng.random() < 0.2)
        stroke(cover, wandering(rng, start, heading, rng.uniform(0.3, 1.5) * SIDE, 0), rng.uniform(1, 3))
    return cover / np.float32(255)


def bitonal(rng: Generator, image: np.ndarray) -> np.ndarray:
    """As a copier or a fax gives it: coarse, with letters that break or run together."""
    scale = rng.uniform(0.6, 1.2)
    grey = cv2.resize(cv2.GaussianBlur(image[..., 1], (0, 0), rng.uniform(0.3, 0.9)), None, fx=scale, fy=scale)
    black, white = np.percentile(grey[::3, ::3], (1, 70))
    grey += rng.uniform(0, 0.08) * (white - black) * rng.standard_normal(grey.shape, np.float32)
    level = min(black + rng.uniform(0.4, 0.75) * (white - black), 0.85 * white)
    return cv2.cvtColor(cv2.resize(np.float32(grey > level) * 255, (SIDE, SIDE)), cv2.COLOR_GRAY2RGB)


def answers(kinds: np.ndarray, host: np.ndarray, pen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`host` and `pen` are the strengths of the plate's ink and of the added one. A halo goes to the stronger."""
    near_host, near_pen = (cv2.GaussianBlur(each, (0, 0), 1.2) for each in (host * (host > 0.25), pen))
    of_host = (host > INKED) | ((near_host >= near_pen) & (pen < INKED))
    of_pen = (pen > INKED) | ((near_pen > near_host) & (host < INKED))
    kind = kinds & ~np.uint8(NOTHING)
    stamped = kinds & (STAMP | HARDLY_PRINT | NOTHING) == STAMP | HARDLY_PRINT
    printed = np.select([~of_host | (kind & PRINTED == 0), kind == PRINTED], [NO, YES], UNKNOWN)
    known = [of_pen | (kind == WRITTEN) | (kind == STAMP), (kind & WRITTEN == 0) & ~stamped]
    weight = np.maximum(near_host, near_pen)
    # Most is at stake where the two meet.
    weight = (3 * weight).clip(0, 1) * (weight > 0.04) * (1 + 2 * (np.minimum(near_host, near_pen) > 0.03))
    return np.dstack([printed, np.select(known, [YES, NO], UNKNOWN)]).astype(np.uint8), np.asarray(weight, np.float32)
