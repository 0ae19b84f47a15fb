"""How regular a word is in itself and along its line, and how its ink compares with the rest of the page's."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..arrays.raster import members
from ..lines.words import Cutout, hues
from .family import Family
from .kin import with_kin

NEIGHBOURS = (-3, -2, -1, 1, 2, 3)


def group_mean(group: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    return np.bincount(group, values, count) / np.bincount(group, minlength=count).clip(1)


def total(image: np.ndarray) -> float:
    return cv2.sumElems(image)[0]


def letters(words: Sequence[Cutout], size: np.ndarray, line: np.ndarray) -> list[np.ndarray]:
    """The components' shapes, and how exactly each shares its foot, top and width with one of its neighbours."""
    word = np.repeat(np.arange(len(words)), [len(word.parts) for word in words])
    x, y, width, height, area = np.concatenate([word.parts for word in words]).T
    large = height > 0.45 * size[word]
    columns = [group_mean(word, large, len(words))]
    top = y + np.array([word.y for word in words])[word]
    word, x, top, width, height, area = (values[large] for values in (word, x, top, width, height, area))
    for values in (width / size[word], height / size[word], area / (width * height)):
        mean = group_mean(word, values, len(words))
        columns += [mean, np.sqrt(group_mean(word, np.square(values - mean[word]), len(words)))]
    overlaps = (word[1:] == word[:-1]) & (x[1:] < (x + width)[:-1])
    columns.append(group_mean(word[1:], overlaps, len(words)))
    other = np.arange(len(word))[:, None] + NEIGHBOURS
    inside = other.clip(0, max(0, len(word) - 1))
    apart = (other != inside) | (line[word][inside] != line[word][:, None])
    foot, head, wide = (np.abs(v[inside] - v[:, None]) / size[word][:, None] for v in (top + height, top, width))
    for difference in (foot, head, foot + head, foot + head + wide):
        closest = np.sort(np.where(apart, 0.5, difference.clip(0, 0.5)), axis=1)[:, :2].mean(axis=1) - 0.5
        columns += [group_mean(word, closest, len(words)), group_mean(line[word], closest, line.max() + 1)[line]]
    return columns


def pitch(words: Sequence[Cutout], size: float) -> tuple[float, ...]:
    """How strongly a line of words beats at one period, as typewriting does, and that period."""
    left = min(word.x for word in words)
    profile = np.zeros(max(word.x + word.mask.shape[1] for word in words) - left, np.float32)
    for word in words:
        columns = cv2.reduce(word.mask.view(np.uint8), 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[0]
        profile[word.x - left : word.x - left + len(columns)] += columns - word.sums.ink / len(columns)
    length = cv2.getOptimalDFTSize(2 * len(profile) + int(16 * size))
    power = np.square(np.abs(np.fft.rfft(profile, length))) + 1e-9
    low = int(length / (2.2 * size))
    band = power[low : int(length / (0.55 * size)) + 1]
    best = int(band.argmax())
    period = length / (low + best)
    return band[best] * len(band) / band.sum(), band[best] / power.sum(), period / size, len(profile) / size


def compute(words: Sequence[Cutout]) -> np.ndarray:
    line = np.array([word.line for word in words])
    lines = line.max() + 1
    height, width = np.array([word.mask.shape for word in words]).T
    size = np.array([4 * word.rows[1] + 2 for word in words])
    ink = np.array([word.sums.ink for word in words])
    pen = np.array([word.stroke_width for word in words])
    strength = np.array([word.strength for word in words])
    line_size = group_mean(line, size * width, lines)[line] / group_mean(line, width, lines)[line]
    columns = [width / size, height / size, ink / (width * height), pen / size]
    columns += [np.array([len(word.parts) for word in words]) * size / width, np.bincount(line)[line].clip(0, 6)]
    for values in np.log([size, pen, strength]):
        in_line = values - group_mean(line, values, lines)[line]
        columns += [values - np.median(values), in_line, np.sqrt(group_mean(line, in_line**2, lines))[line]]
    hue = hues(words)
    columns.append(np.linalg.norm(hue - np.median(hue, axis=0), axis=1))
    # Round writing the paper is clean; round a piece of a picture it is not.
    shaded = np.array([total(word.dark) / word.strength - total(word.shade) / 200 for word in words])
    columns.append(shaded / (width * height))
    beats = np.empty((len(words), 4))
    for row in members(line):
        beats[row] = pitch([words[n] for n in row], line_size[row[0]])
    return np.c_[np.stack(columns + letters(words, size, line), axis=1), beats]


NAMES = (
    *("length", "reach", "density", "weight", "parts", "words_in_line"),
    *(f"{what}_{how}" for what in ("size", "pen", "dark") for how in ("on_page", "in_line", "line_deviation")),
    *("hue_on_page", "surround", "letter_share"),
    *(f"letter_{what}{how}" for what in ("width", "height", "density") for how in ("", "_deviation")),
    "overlaps",
    *(f"{scope}same_{what}" for what in ("foot", "top", "rows", "box") for scope in ("", "line_")),
    *("beat", "beat_share", "pitch", "line_length"),
)
KIN_REGULARITY = with_kin(Family(NAMES, compute), [name for name in NAMES if "line" not in name])
