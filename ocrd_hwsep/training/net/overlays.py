"""Writing, stamps and drawings, laid over a crop and into its target."""

import cv2
import numpy as np
from numpy.random import Generator

from ...net.layers import CELL
from ..synthesis.author import Colour
from ..synthesis.cuttings import Cutting, excerpt, ink_for
from ..synthesis.specimens import LINE_ART
from ..synthesis.text import pick
from .splice import cells, on_crop
from .targets import HARDLY_PRINT, HOLDS, KNOWN, NOTHING, PICTURE, PRINTED, STAMP, WRITTEN
from .true_lines import CERTAIN, UNKNOWN, stretches
from .window import CELLS, SIDE, Window, about, angle, placed, turns

INK_OF = {"handwritten": WRITTEN, "signature": WRITTEN, "stamp": STAMP}
INK_OF |= dict.fromkeys(("printed", "typewritten", "display"), PRINTED) | dict.fromkeys(LINE_ART, PICTURE)
GRAZING = {"signature": 0.3, "handwritten": 0.1}  # the shares that are written so near a line that they cross it


def grazing_place(rng: Generator, window: Window) -> np.ndarray | None:
    """A little above or below one of the crop's lines, if it has any."""
    places = [
        track.middle[0]
        + track.direction * track.length * rng.random()
        + track.down * track.height * rng.uniform(0.6, 1.5) * pick(rng, [-1, -1, 1])
        for track in window.tracks
    ]
    points = np.reshape(places, (-1, 2))
    inside = points[on_crop(points, SIDE)]
    return inside[rng.integers(len(inside))] if len(inside) else None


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
    piece, degrees = excerpt(rng, cutting), angle(rng, level=5, slanted=0.28, turned=0.2)
    if rng.random() < GRAZING.get(cutting.kind, 0):
        place, degrees = grazing_place(rng, window), rng.normal(0, 6)
    place = free_place(rng, window, piece.shape[1]) if place is None else place.astype(int)
    if window.image[place[1], place[0]].max() < 70:
        return
    move = about(np.array(piece.shape[::-1]) / 2, place, degrees, 2 ** rng.uniform(-0.8, 0.6), rng)
    cover = cv2.warpAffine(piece, move, (SIDE, SIDE))
    window.image[:] *= 1 - cv2.merge([cover * share for share in ink_for(rng, cutting.kind) / np.float32(255)])
    label(window.target, cover, cutting, degrees)
    if cutting.one_line:
        level = stretches(np.argwhere(piece > 110)[:, ::-1], np.array([1.0, 0]))
        window.tracks.extend(placed(track, move) for track in level)


def label(target: np.ndarray, cover: np.ndarray, cutting: Cutting, degrees: float) -> None:
    """Writing that is crossed may be of either kind under the new strokes, and stays what it was beside them."""
    kinds, areas, direction, known = (target[..., channel] for channel in range(4))
    kind = INK_OF[cutting.kind]
    writes = kind in (WRITTEN, PRINTED)
    near, inked = cells(cover > 35, 9), cells(cover > 110, 5)
    crossed = (kinds & NOTHING == 0) & (kinds & (PRINTED | WRITTEN) > 0)
    kinds[np.where(crossed, cells(cover > 35, 3) & writes, near)] |= kind
    kinds[near & (kind == PRINTED)] &= ~np.uint8(HARDLY_PRINT)
    kinds[inked & ~crossed] = kind
    direction[near] = turns(degrees) * writes * ~crossed[near]
    areas[near] |= KNOWN["stamp"] | KNOWN["signature"]
    if cutting.one_line:
        known[near & ~crossed] = CERTAIN
    elif writes:
        known[cells(cover > 35, 21) & ~crossed] = UNKNOWN
    if cutting.kind != "handwritten" and kind != PRINTED and near.any():
        hull = cv2.fillConvexPoly(np.zeros_like(kinds), cv2.convexHull(cv2.findNonZero(np.uint8(near))), 1) > 0
        areas[hull] |= HOLDS.get(cutting.kind, 0)
        kinds[hull & (kinds == NOTHING)] |= kind & PICTURE
