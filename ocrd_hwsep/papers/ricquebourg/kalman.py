"""The segmenter of Ricquebourg et al.: lines seen from afar, then confirmed from close by.

At low resolution a text line is a ridge of ink. A Kalman filter follows each ridge from left to right, and the
connected components at full resolution confirm it.
"""

import cv2
import numpy as np

from ...arrays.components import Components
from ...arrays.patch import Patch
from ...arrays.raster import distinct_pairs, members, pixels_of, quantile
from .chamfer import nearest_seeds
from .tracking import track
from .voronoi import group_words

ROWS = 8  # low-resolution rows to a text height
COLUMNS = 2  # and columns
LONGEST_GAP = 8  # text heights without ink that a track survives


def segment(ink: np.ndarray, height: float) -> list[list[Patch]]:
    rows, columns, component = Components(ink).pixels()
    if not len(rows):
        return []
    height = line_scale(rows, columns, height)
    cell_row = (np.arange(len(ink)) * (ROWS / height)).astype(int) + ROWS
    cell_column = (np.arange(ink.shape[1]) * (COLUMNS / height)).astype(int)
    shape = cell_row[rows[-1]] + ROWS + 1, cell_column[columns.max()] + 1
    cell = (cell_row * shape[1]).take(rows) + cell_column.take(columns)
    density = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape).astype(np.float32)
    density *= ROWS * COLUMNS / height**2
    smooth = cv2.GaussianBlur(density, (0, 0), sigmaX=2 * COLUMNS, sigmaY=0.3 * ROWS, borderType=cv2.BORDER_CONSTANT)
    ridges = track(ridge_points(smooth, density), gate=0.45 * ROWS, longest_gap=LONGEST_GAP * COLUMNS)
    if not ridges.any():
        return []
    line = assign(join_ends(join_twins(confirm(ridges, smooth, cell, component))), cell, component)
    return group_words(rows, columns, component, line, height)


def line_scale(rows: np.ndarray, columns: np.ndarray, height: float) -> float:
    """The text height, held to the lines' pitch: touching lines make components tall, broken strokes short."""
    strip = (columns[::3] / (6 * height)).astype(int)
    length = int(rows[-1]) + 1
    if length < 4 * height:
        return height
    profiles = np.bincount(strip * length + rows[::3], minlength=(strip.max() + 1) * length).reshape(-1, length)
    profiles = profiles.astype(np.float32)
    profiles = cv2.GaussianBlur(profiles, (0, 1), 0.1 * height) - cv2.GaussianBlur(profiles, (0, 1), 2 * height)
    likeness = np.fft.irfft(np.square(np.abs(np.fft.rfft(profiles, 2 * length))).sum(axis=0))[: int(9 * height)]
    inner = likeness[1:-1]
    dip = likeness[0] * 0.25 + np.minimum.accumulate(inner)
    peaks = np.flatnonzero((inner > likeness[:-2]) & (inner >= likeness[2:]) & (inner > dip.clip(0.05 * likeness[0])))
    if not len(peaks):
        return height
    pitch = peaks[0] + 1
    # The lines of a title page have no pitch, but a few of them are bound to lie alike.
    sure = likeness[pitch] > 0.25 * likeness[0] and length >= 7 * pitch
    return float(np.clip(np.clip(height, 0.4 * pitch, 0.6 * pitch), 0.4 * height, (3 if sure else 1.1) * height))


def ridge_points(smooth: np.ndarray, density: np.ndarray) -> np.ndarray:
    """Where a column is darker than all within half a text height, and has ink of its own."""
    crest = smooth >= cv2.dilate(smooth, np.ones((ROWS + 1, 1), np.uint8))
    crest[1:] &= ~crest[:-1]
    return crest & (cv2.blur(density, (3, ROWS - 1)) > 0.01)


def nearest_ridge(ridges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, flat, the nearest ridge and its distance in text heights. Along a line, ink is nearer."""
    nearest, distance = nearest_seeds(ridges)
    return nearest.ravel(), distance.ravel() / ROWS


def confirm(ridges: np.ndarray, smooth: np.ndarray, cell: np.ndarray, component: np.ndarray) -> np.ndarray:
    """Drop ridges with no components of their own: rows of accents, ascenders and flourishes."""
    cell, component = cell[::3], component[::3]
    count = ridges.max() + 1
    nearest, _ = nearest_ridge(ridges)
    of, ridge, pair = distinct_pairs(component, nearest[cell])
    size = np.bincount(pair).astype(float)
    largest = np.zeros(of.max() + 1)
    np.maximum.at(largest, of, size)
    own = np.bincount(ridge, size * (size >= 0.6 * largest[of]), count) / np.bincount(ridge, size, count).clip(1)
    on = ridges > 0
    length = np.bincount(ridges[on], minlength=count).clip(1)

    def against_neighbours(reach: float) -> np.ndarray:
        strongest = cv2.dilate(smooth, np.ones((int(2 * reach * ROWS) | 1, 3), np.uint8))
        return np.bincount(ridges[on], smooth[on], count) / np.bincount(ridges[on], strongest[on], count).clip(1e-6)

    close, near = against_neighbours(0.95), against_neighbours(1.5)
    doubtful = (close < 0.55) | (near < 0.15) | ((own < 0.5) & ((near < 0.6) | (length < 5 * COLUMNS)))
    doubtful |= (length < 3 * COLUMNS) & (near < 0.55)
    confirmed = np.where(doubtful[ridges], 0, ridges)
    return confirmed if confirmed.any() else ridges


def join_twins(ridges: np.ndarray) -> np.ndarray:
    """Give a ridge the number of a longer one that it mostly runs close beside: figures have a top and a foot."""
    columns, rows = pixels_of(ridges.T > 0)
    number = ridges[rows, columns]
    close = np.flatnonzero((np.diff(columns) == 0) & (np.diff(rows) <= 0.85 * ROWS))
    if not len(close):
        return ridges
    # Tracks are numbered by rising length.
    shorter, longer, pair = distinct_pairs(*np.sort([number[close], number[close + 1]], axis=0))
    twins = np.bincount(pair) >= 0.5 * np.bincount(number)[shorter]
    renumber = np.arange(number.max() + 1)
    for one, other in zip(shorter[twins][::-1], longer[twins][::-1]):
        renumber[one] = renumber[other]
    return renumber[ridges]


def join_ends(ridges: np.ndarray) -> np.ndarray:
    """Give one number to ridges of which one begins where the other ends: a capital can throw a track off."""
    columns, rows = pixels_of(ridges.T > 0)
    number = ridges[rows, columns]
    tracks = members(number)
    left, right = (np.array([columns[points[end]] for points in tracks]) for end in (0, -1))
    first, last = (np.array([rows[points[end]].mean() for points in tracks]) for end in (np.s_[:8], np.s_[-8:]))
    renumber, taken = np.arange(number.max() + 1), np.zeros(len(tracks), bool)
    for this in np.argsort(left, kind="stable"):
        gap, step = left[this] - right, np.abs(first[this] - last)
        fits = (gap > -4 * COLUMNS) & (gap < LONGEST_GAP * COLUMNS) & (step < 0.9 * ROWS) & ~taken
        fits &= (left < left[this]) & (right < right[this])
        if fits.any():
            before = np.where(fits, step + np.abs(gap) - (right - left).clip(0, ROWS), np.inf).argmin()
            renumber[number[tracks[this][0]]], taken[before] = renumber[number[tracks[before][0]]], True
    return renumber[ridges]


def assign(ridges: np.ndarray, cell: np.ndarray, component: np.ndarray) -> np.ndarray:
    """Each pixel's line, or 0. A component stays whole unless it lies on the cores of several lines."""
    nearest, distance = nearest_ridge(ridges)
    of, ridge, pair = distinct_pairs(component, nearest.take(cell))
    core = np.bincount(pair, np.exp(-8 * np.square(np.minimum(distance, 3))).astype(float).take(cell))
    order = np.lexsort((core, of))
    main = np.zeros(of.max() + 1, int)
    main[of[order]] = order
    typical = quantile(core[main[of]], 0.5)
    claims = (core > 0.25 * core[main[of]]) | (core > 1.5 * typical)
    near = np.zeros(len(of), bool)
    near[pair[(distance < 1.6).take(cell)]] = True
    return np.where(claims & near, ridge, (ridge * near)[main[of]])[pair]
