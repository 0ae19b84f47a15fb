"""The texture of strokes, on words brought to one size and contrast: directions, widths and rows."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ..arrays.bits import places
from ..arrays.compiled import compiled
from ..lines.words import Cutout
from .family import Family
from .kin import with_kin
from .strip import GAP, Strip, numbered

ROWS = 36
ROW_DEVIATION = 6.8  # of a word's ink, once scaled
BATCH = 64  # words whose strip stays in the processor's cache
INK = 90
CIRCLE = np.array([(np.sin(angle), np.cos(angle)) for angle in np.arange(8) * np.pi / 4])
CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
BITS = (np.arange(256)[:, None] >> np.arange(8)) & 1  # of each binary pattern
BEGINS = np.roll(BITS, 1, axis=1) < BITS
ARMS = BEGINS.sum(axis=1)  # its runs of set bits


def binary_patterns(image: np.ndarray, at: np.ndarray, radius: int, reference: np.ndarray | int) -> np.ndarray:
    """For the flat positions `at`, a bit for each of eight points on a circle: is it at least `reference`?"""
    offsets = np.rint(radius * CIRCLE).astype(np.intp) @ (image.shape[1], 1)
    code = np.empty(len(at), np.uint8)
    _compare(image.ravel(), at, tuple(offsets.tolist()), np.full(len(at), reference, np.uint8), code)
    return code


@compiled("u1[::1], intp[:], UniTuple(intp, 8), u1[::1], u1[::1]")
def _compare(
    flat: np.ndarray, at: np.ndarray, offsets: tuple[int, ...], reference: np.ndarray, code: np.ndarray
) -> None:
    for n in range(len(at)):
        bits = 0
        for bit in range(8):
            bits |= (flat[np.uintp(at[n] + offsets[bit])] >= reference[n]) << bit
        code[n] = bits


def outline_of(strip: Strip) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The flat positions of the strokes' outlines, and the whole strip's gradients across and down."""
    smooth = cv2.GaussianBlur(strip.image, (5, 5), 0.9)
    across, down = (gradient.ravel() for gradient in cv2.spatialGradient(smooth))
    outline = cv2.morphologyEx((smooth > INK).view(np.uint8), cv2.MORPH_GRADIENT, CROSS).view(bool)
    even = np.arange(smooth.shape[1]) & 1 == 0
    outline[::2] &= even  # a chessboard: half is enough
    outline[1::2] &= ~even
    return places(outline), across, down


def edges(strip: Strip) -> list[np.ndarray]:
    """The directions of the outline, and how well its level parts keep to a few rows."""
    at, across, down = outline_of(strip)
    word, width = strip.words_at(at), strip.image.shape[1]
    x, y = across.take(at).astype(np.float32), down.take(at).astype(np.float32)
    angle, strength = np.arctan2(y, x), np.sqrt(x * x + y * y) + 1
    direction = np.rint(angle * (16 / np.pi)).astype(np.intp) & 31
    directions = strip.histogram(word, direction, 32, strength)
    axes = directions[:, :16] + directions[:, 16:]
    mirrored = np.abs(axes - np.roll(axes[:, ::-1], 1, axis=1)).sum(axis=1)
    columns = [directions, axes, np.column_stack([mirrored, axes.max(axis=1), *strip.spread(word, strength)])]
    row = (at // width - GAP).clip(0, ROWS - 1)
    for facing in (y, -y):
        level = strip.histogram(word, row, ROWS, np.square(facing.clip(0) ** 2 / strength))
        peaks = np.sort(level[:, :-1] + level[:, 1:], axis=1)
        columns.append(np.c_[peaks[:, [-1, -3, -6]], level.argmax(axis=1), np.square(level).sum(axis=1)])
    return columns


def pen(strip: Strip) -> list[np.ndarray]:
    """The width and the darkness of strokes along their middle: type has thick and thin, a pen light and dark."""
    ink = strip.image > INK
    depth = cv2.distanceTransform(ink.view(np.uint8), cv2.DIST_L2, 3)
    at = places((depth >= cv2.dilate(depth, CROSS)) & ink)
    word, width = strip.words_at(at), depth.shape[1]
    half, dark = depth.ravel().take(at), strip.image.ravel().take(at)
    # Darkness summed round a point measures the width to a fraction of a pixel.
    mass = cv2.blur(strip.image, (5, 5)).ravel().take(at)
    (half_mean, half_deviation), (mass_mean, mass_deviation) = strip.spread(word, half), strip.spread(word, mass)
    relative = (3 * mass / mass_mean.clip(1)[word] * 2 - 2.5).astype(np.intp).clip(0, 7)
    columns = [half_mean, half_deviation / half_mean.clip(1), mass_mean, mass_deviation / mass_mean.clip(1)]
    columns += [*strip.spread(word, dark), strip.total(word) / strip.total(strip.owner)]
    flat = strip.image.ravel()
    for step in (3, 2 * width + 2, 3 * width, 2 * width - 2):
        runs = np.minimum(flat.take(at + step), flat.take(at - step)) > INK
        columns += [strip.mean(word, runs), *(v / mass_mean.clip(1) for v in strip.spread(word[runs], mass[runs]))]
    arms = ARMS[binary_patterns(strip.image, at, 4, INK)]
    return [np.stack(columns, axis=1), strip.histogram(word, relative, 8), strip.histogram(word, arms, 5)]


def profiles(strip: Strip) -> list[np.ndarray]:
    """Where the ink lies from top to bottom, and how level its upper and lower edges are."""
    ink = strip.image[GAP:-GAP] > INK
    starts = np.flatnonzero(np.diff(strip.owner, prepend=-1))
    rows = np.add.reduceat(ink, starts, axis=1, dtype=np.int32).T
    rows = rows / rows.sum(axis=1, keepdims=True).clip(1)
    slopes = np.diff(rows, axis=1)
    columns = [rows[:, ::2] + rows[:, 1::2], np.c_[rows.max(axis=1), slopes.max(axis=1), slopes.min(axis=1)]]
    inked = np.flatnonzero(ink.any(axis=0))
    word, countdown = strip.owner[inked], np.arange(ROWS, 0, -1, dtype=np.uint8)[:, None]
    for side in (ink, ink[::-1]):
        edge = ROWS - (side * countdown).max(axis=0)[inked]
        level = strip.histogram(word, edge, ROWS)
        peaks = np.sort(level[:, :-1] + level[:, 1:], axis=1)
        columns.append(np.column_stack([peaks[:, [-1, -3]], np.square(level).sum(axis=1), *strip.spread(word, edge)]))
    crossings = (ink[1:] > ink[:-1]).sum(axis=0, dtype=np.uint8)[inked].clip(1, 5) - 1
    return [*columns, strip.histogram(word, crossings, 5)]


def strips(words: Sequence[Cutout]) -> Iterator[Strip]:
    # A dash is not blown up to the height of a word.
    scales = ROW_DEVIATION / np.array([max(word.rows[1], 0.12 * word.text_height, 1) for word in words])
    return (Strip.of(words[n : n + BATCH], scales[n : n + BATCH], ROWS) for n in range(0, len(words), BATCH))


def compute(words: Sequence[Cutout]) -> np.ndarray:
    parts = ([*edges(strip), *pen(strip), *profiles(strip)] for strip in strips(words))
    return np.vstack([np.hstack(columns, dtype=np.float32) for columns in parts])


NAMES = (
    *numbered("direction", 32),
    *numbered("axis", 16),
    *("asymmetry", "main_axis_share", "edge_contrast", "edge_contrast_deviation"),
    *(f"{side}_edges_{name}" for side in ("upper", "lower") for name in ("peak", "third", "sixth", "row", "focus")),
    *("width", "width_variation", "mass", "mass_variation", "core", "core_deviation", "stroke_length"),
    *(f"{way}_{name}" for way in ("level", "falling", "upright", "rising") for name in ("share", "mass", "variation")),
    *numbered("relative_mass", 8),
    *numbered("arms", 5),
    *numbered("row", ROWS // 2),
    *("row_peak", "row_rise", "row_fall"),
    *(f"{side}_{name}" for side in ("top", "bottom") for name in ("peak", "third", "focus", "mean", "deviation")),
    *numbered("crossings", 5),
)
# The bins of histograms, which are numbered, go without kin.
LEAN_STROKES = with_kin(Family(NAMES, compute), [name for name in NAMES if not name[-1].isdigit()])
