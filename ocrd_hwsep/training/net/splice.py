"""Words set into a line, or after it, at its size and mostly in its ink.

Only their shapes tell them from the line. Without such words the net judges a place by what stands round it.
"""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.random import Generator

from ...arrays.raster import resize
from ...lines.track import Track, through_ink
from ...net.layers import CELL
from ..synthesis.cuttings import Cutting, excerpt, ink_for
from ..synthesis.text import pick
from .targets import NOTHING, PRINTED, WRITTEN
from .true_lines import UNKNOWN

HEIGHTS = (9, 45)  # pixels, of the lines that take words
AT_AN_END, OWN_INK = 0.5, 0.3  # shares of the words
GAP = 0.3  # heights that stay free on each side


def splice(rng: Generator, image: np.ndarray, target: np.ndarray, tracks: Sequence[Track], cutting: Cutting) -> None:
    """Into a crop's image and target, if one of its lines has room."""
    hosts = [track for track in tracks if not track.stacked and HEIGHTS[0] < track.height < HEIGHTS[1]]
    hosts = [track for track in hosts if on_crop(track.middle, len(image)).any()]
    if not hosts or len(points := np.argwhere((piece := excerpt(rng, cutting)) > 110)[:, ::-1]) < 30:
        return
    host, written = pick(rng, hosts), cutting.kind == "handwritten"
    own = through_ink(points[:: len(points) // 500 + 1], np.array([1.0, 0]))
    scale = host.height / own.height * rng.lognormal(0.1 * written, 0.14)
    length = scale * own.length + 2 * GAP * host.height
    start = start_on(rng, host, length, len(image))
    if start is None or scale > 2:
        return
    room = host.longer(-start, start + length - host.length)
    cleared, line = (mask_of(track, len(image)) for track in (room, host))
    if not cleared.any() or np.count_nonzero(line) < host.height**2:
        return
    dark, paper = np.percentile(image[line][::5], (3, 65), axis=0).astype(np.float32)
    ink = ink_for(rng, cutting.kind) if rng.random() < OWN_INK else (1 - dark / paper.clip(1)) * rng.uniform(0.75, 1.05)
    (cosine, sine), middle = room.direction, room.middle[[0, -1]].mean(axis=0)
    turn = np.array([[cosine, -sine], [sine, cosine]])
    move = np.c_[turn, middle - turn @ (scale * own.middle.mean(axis=0))]
    cover = cv2.warpAffine(resize(piece, scale), move, cleared.shape)
    image[cleared] = np.maximum(image[cleared], paper)
    image *= 1 - cv2.merge([cover * np.float32(share / 255) for share in ink.clip(0, 1)])
    kind, kinds, known, inside = WRITTEN if written else PRINTED, target[..., 0], target[..., 3], cells(cleared, 1)
    kinds[cells(cover > 35, 9)] |= kind
    kinds[inside] = np.where(cells(cover > 110, 5)[inside], kind, kind | NOTHING)
    if not 0 <= start <= host.length - length:  # it may be the same line, or another
        known[cells(cleared, 13)] = UNKNOWN


def start_on(rng: Generator, host: Track, length: float, side: int) -> float | None:
    """How far along the line a stretch of this length begins, whose middle is on the crop."""
    at_an_end = rng.random() < AT_AN_END or host.length < length
    starts = rng.uniform(0, max(host.length - length, 0), 8)
    if at_an_end:
        starts = np.r_[rng.permutation([-length, host.length]), starts[: 8 * (host.length > length)]]
    middles = host.middle[0] + np.outer(starts + length / 2, host.direction)
    return next(iter(starts[on_crop(middles, side)]), None)


def on_crop(points: np.ndarray, side: int) -> np.ndarray:
    return np.all((points > 0) & (points < side), axis=1)


def mask_of(track: Track, side: int) -> np.ndarray:
    band = track.band(track.above + 1, track.below + 1).round().astype(np.int32)
    return cv2.fillPoly(np.zeros((side, side), np.uint8), [band], 1) > 0


def cells(mask: np.ndarray, reach: int) -> np.ndarray:
    """Those whose middle has the mask in a square of so many pixels."""
    return cv2.dilate(mask.view(np.uint8), np.ones((reach, reach), np.uint8))[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0
