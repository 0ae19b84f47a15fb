"""Finding print under a pen of any colour: type repeats itself, and stands on straight baselines."""

from typing import NamedTuple

import cv2
import numpy as np

from ..arrays.raster import kernel, morph, pixels_of

# Lengths are in heights of a small printed letter.
ABOVE, BELOW, ASIDE = 1.7, 0.8, 1.1  # the frame of a glyph, around the middle of its foot
REACH = 9  # how far to each side a letter vouches for its baseline
MOST_LETTERS, MOST_GLYPHS = 3000, 160
ALIKE = 0.93  # cosine between two impressions of one glyph
COVERED = 0.88  # share of a glyph that must be inked where it is found
CROWDED = 0.55  # share of its surroundings that may be inked


class Type(NamedTuple):
    """Boolean masks of what is known of a page's print."""

    band: np.ndarray  # the rows of print, from ascenders to descenders
    core: np.ndarray  # their middle, at the height of small letters
    clean: np.ndarray  # whole components that are glyphs of the page
    found: np.ndarray  # glyphs inside larger components


def find_type(soft: np.ndarray, labels: np.ndarray, stats: np.ndarray, printed: np.ndarray, height: float) -> Type:
    """Learn the glyphs from the components that are `printed`, and look for them along the rows.

    `soft` runs from 0 on paper to 1 on print.
    """
    nothing = np.zeros(labels.shape, bool)
    left, top, width, tall = stats[:, :4].T
    fits = (tall >= 0.6 * height) & (tall <= (ABOVE + BELOW) * height) & (width <= 2 * ASIDE * height)
    fits[0] = False
    letters = np.flatnonzero(fits)
    letters = letters[np.argsort(~printed[letters], kind="stable")][: 3 * MOST_LETTERS]
    if printed[letters].sum() < 10:
        return Type(nothing, nothing, nothing, nothing)
    middle, foot = left[letters] + width[letters] // 2, top[letters] + tall[letters] - 1
    if _alignment(middle, top[letters])[1] > 1.2 * _alignment(middle, foot)[1]:  # the letters stand on their heads
        flipped = np.column_stack([left, len(labels) - top - tall, stats[:, 2:]])
        return Type(*(mask[::-1].copy() for mask in _find(soft[::-1], labels[::-1], flipped, letters, printed, height)))
    return _find(soft, labels, stats, letters, printed, height)


def _find(
    soft: np.ndarray, labels: np.ndarray, stats: np.ndarray, letters: np.ndarray, printed: np.ndarray, height: float
) -> Type:
    nothing, frame = np.zeros(labels.shape, bool), _Frame(labels.shape, height)
    left, top, width, tall = stats[letters, :4].T
    middle, foot = left + width // 2, top + tall - 1
    own = frame.cut(frame.pad(labels), foot, middle) == letters[:, None, None]
    shapes = frame.cut(frame.pad(soft), foot, middle) * _grown(own)
    twins = _twins(shapes, printed[letters], height)
    repeated = np.where(printed[letters], twins.any(axis=1), twins.sum(axis=1) > 1)
    if not repeated.any():
        return Type(nothing, nothing, nothing, nothing)

    baselines = _baselines(labels.shape, middle[repeated], foot[repeated], height)
    drop = _drop_to_baseline(baselines, foot, middle, height)
    in_row = (drop >= -0.25 * height) & (drop <= 0.8 * height)
    clean = np.zeros(len(stats), bool)
    clean[letters[repeated & (in_row | printed[letters])]] = True
    source = printed[letters] & in_row
    if not (repeated & in_row).any():
        return Type(nothing, nothing, nothing, nothing)
    ascent, descent = np.quantile(np.column_stack([tall - drop, drop])[repeated & in_row], 0.99, axis=0)
    band = frame.sweep(baselines, max(ascent, 1.45 * height), max(descent, 0.45 * height))

    glyphs, firsts = _glyphs(shapes, twins, source, drop)
    # A shape that was seen only once proves nothing by being found where it came from.
    origins = np.where(repeated[firsts], -np.inf, [foot[firsts], middle[firsts]])
    unknown = (labels > 0) & ~clean[labels]
    places = morph(baselines, cv2.MORPH_DILATE, 1, max(3, height / 5))
    places &= frame.sweep(morph(unknown, cv2.MORPH_DILATE, height / 2, 1), 0, height)
    found = _match(glyphs, origins, frame, soft, places) if len(glyphs) else nothing
    return Type(band, frame.sweep(baselines, height, 0), clean[labels], found & unknown)


class _Frame:
    """The window around a glyph."""

    def __init__(self, shape: tuple[int, ...], height: float) -> None:
        self.shape, self.height = shape, height
        self.above, self.below, self.aside = (round(share * height) + 2 for share in (ABOVE + BELOW, BELOW, ASIDE))
        self.size = self.above + self.below + 1, 2 * self.aside + 1

    def pad(self, image: np.ndarray) -> np.ndarray:
        return np.pad(image, ((self.above, self.below), (self.aside, self.aside)))

    def cut(self, padded: np.ndarray, rows: np.ndarray, columns: np.ndarray, step: int = 1) -> np.ndarray:
        return np.lib.stride_tricks.sliding_window_view(padded, self.size)[..., ::step, ::step][rows, columns]

    def unpad(self, padded: np.ndarray) -> np.ndarray:
        return padded[self.above : -self.below, self.aside : -self.aside]

    @staticmethod
    def sweep(mask: np.ndarray, up: float, down: float) -> np.ndarray:
        column = np.ones((round(up) + round(down) + 1, 1), np.uint8)
        return cv2.dilate(mask.view(np.uint8), column, anchor=(0, round(down))).view(bool)


def _grown(masks: np.ndarray) -> np.ndarray:
    """Each of a stack of masks, a pixel wider all round."""
    return morph(np.ascontiguousarray(masks).reshape(-1, masks.shape[2]), cv2.MORPH_DILATE, 3, 3).reshape(masks.shape)


def _centres(shapes: np.ndarray) -> np.ndarray:
    mass = shapes.sum(axis=(1, 2)) + 1e-6
    return np.column_stack([shapes.sum(axis=a) @ np.arange(shapes.shape[3 - a]) / mass for a in (1, 2)])


def _moved(shape: np.ndarray, shift: np.ndarray, scale: float = 1.0) -> np.ndarray:
    matrix = np.array([(1, 0, shift[0]), (0, 1, shift[1])]) * scale
    return cv2.warpAffine(shape, matrix, (int(shape.shape[1] * scale), int(shape.shape[0] * scale)))


def _twins(shapes: np.ndarray, printed: np.ndarray, height: float) -> np.ndarray:
    """For each shape, which others among the first printed ones look the same."""
    shifts = np.array(shapes.shape[:0:-1]) / 2 - _centres(shapes)
    blurred = cv2.GaussianBlur(shapes.reshape(-1, shapes.shape[2]), (0, 0), height / 25).reshape(shapes.shape)
    flat = np.array([_moved(shape, shift, min(1, 9 / height)).ravel() for shape, shift in zip(blurred, shifts)])
    flat /= np.linalg.norm(flat, axis=1, keepdims=True) + 1e-6
    twins = flat @ flat[: min(MOST_LETTERS, printed.sum())].T > ALIKE
    np.fill_diagonal(twins, False)
    return twins


def _alignment(x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """The slope, up to five degrees, along which the points fall into rows best, and how well they do."""
    slopes = np.linspace(-0.09, 0.09, 73)
    sharpness = [np.square(np.unique(np.round((y - slope * x) / 2), return_counts=True)[1]).sum() for slope in slopes]
    return slopes[np.argmax(sharpness)], max(sharpness)


def _baselines(shape: tuple[int, ...], x: np.ndarray, y: np.ndarray, height: float) -> np.ndarray:
    """The lines, one pixel thick, on which most of the letters nearby have their feet."""
    slope, _ = _alignment(x, y)
    step = max(1, round(height / 2))
    columns = np.arange(shape[1] // step + 1)
    lift = np.round(slope * step * columns).astype(int)
    lift = lift.max() - lift  # makes the rows level
    votes = np.zeros((shape[0] + lift.max(), len(columns)), np.float32)
    np.add.at(votes, (y + lift[x // step], x // step), 1)
    along = 1 - np.abs(np.linspace(-0.8, 0.8, 4 * REACH + 1))
    votes = cv2.sepFilter2D(votes, -1, along, np.array([0.5, 1, 0.5]), borderType=cv2.BORDER_CONSTANT)
    ridge = (votes >= cv2.dilate(votes, kernel(1, 2.6 * height))) & (votes > 0.15)
    # A stray pair of marks makes no row.
    count, parts = cv2.connectedComponents(morph(ridge, cv2.MORPH_DILATE, 3, 3).view(np.uint8))
    ridge &= (np.bincount(parts[ridge & (votes > 2)], minlength=count) > 0)[parts]
    level = np.take_along_axis(ridge, np.arange(shape[0])[:, None] + lift, axis=0)
    return np.ascontiguousarray(np.repeat(level, step, axis=1)[:, : shape[1]])


def _drop_to_baseline(baselines: np.ndarray, foot: np.ndarray, middle: np.ndarray, height: float) -> np.ndarray:
    """How far each foot is below its baseline; very far if there is none."""
    offsets = np.arange(-round(height), round(height) + 1)
    hits = baselines[(foot[:, None] - offsets).clip(0, len(baselines) - 1), middle[:, None]]
    return np.where(hits.any(axis=1), offsets[hits.argmax(axis=1)], len(baselines))


def _glyphs(
    shapes: np.ndarray, twins: np.ndarray, source: np.ndarray, drop: np.ndarray
) -> tuple[np.ndarray, list[int]]:
    """The mean of each group of twins, standing on the frame's baseline, and one member of each; commonest first."""
    count = twins.shape[1]
    free, centres, firsts = source[:count].copy(), _centres(shapes[:count]), []
    glyphs: list[np.ndarray] = []
    for first in np.argsort(-twins[:count].sum(axis=1), kind="stable"):
        if free[first] and len(glyphs) < MOST_GLYPHS:
            group = np.r_[first, np.flatnonzero(twins[first] & free)]
            free[group] = False
            centre = np.median(centres[group] + np.outer(drop[group], (0, 1)), axis=0)
            glyph = np.mean([_moved(shapes[one], centre - centres[one]) for one in group[:12]], axis=0)
            if np.count_nonzero(glyph > 0.6) > 4:
                glyphs.append(glyph)
                firsts.append(first)
    return np.array(glyphs, np.float32), firsts


def _match(glyphs: np.ndarray, origins: np.ndarray, frame: _Frame, soft: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Stamp the glyphs that fit best at the given places. Two glyphs do not share their ink."""
    (rows, columns), step = pixels_of(places), max(1, round(frame.height / 10))
    body = glyphs > 0.35
    core = np.where(glyphs > 0.5, glyphs, 0)
    ring = _grown(_grown(body)) & ~(glyphs > 0.15)
    weights = np.concatenate([core, ring])[:, ::step, ::step].reshape(2 * len(glyphs), -1).astype(np.float32)
    weights /= weights.sum(axis=1, keepdims=True) + 1e-6
    full = np.einsum("ij,ij->i", weights[: len(glyphs)], glyphs[:, ::step, ::step].reshape(len(glyphs), -1))
    padded, mass, fits = frame.pad(soft), core.sum(axis=(1, 2)), []
    for start in range(0, len(rows), 4096):
        y, x = rows[start : start + 4096], columns[start : start + 4096]
        windows = frame.cut(padded, y, x, step)
        covered, crowded = np.split(windows.reshape(len(windows), -1) @ weights.T, 2, axis=1)
        covered = np.minimum(covered / (full + 1e-6), 1)
        merit = np.where((covered > COVERED) & (crowded < CROWDED), mass * (1 - 5 * (1 - covered) - 1.2 * crowded), 0)
        merit *= np.maximum(abs(y[:, None] - origins[0]), abs(x[:, None] - origins[1])) > frame.height
        best, value = merit.argmax(axis=1), merit.max(axis=1)
        fits += [(value[i], start + i, best[i]) for i in np.flatnonzero(value > 0)]

    found, taken = np.zeros(padded.shape, bool), np.zeros(padded.shape, bool)
    solid, spans = core > 0, _grown(body)
    for _, place, glyph in sorted(fits, reverse=True):
        window = np.s_[rows[place] : rows[place] + frame.size[0], columns[place] : columns[place] + frame.size[1]]
        if taken[window][solid[glyph]].mean() < 0.3:
            found[window] |= body[glyph]
            taken[window] |= spans[glyph]
    return frame.unpad(found)
