"""Glyph repetition: a printed shape recurs on its page almost exactly, a handwritten one does not, in any script.

Shapes are compared twice: as connected components, and as windows round the darkest points, which also find the
letters inside a joined-up word.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from ..raster import components, members, pixels_of
from ..words import Cutout
from .family import Family
from .strip import Strip

HEIGHT = 16  # the text height in the strip
ROWS = 40
WORDS_AT_ONCE = 600
POOL = 2400  # shapes are compared in pools of at most so many, which keeps the cost linear
SAMPLES = 8  # a pool's best match is taken in each of so many parts; the lesser ones say how common a shape is


def scales(words: Sequence[Cutout]) -> np.ndarray:
    """One scale for the page, so that equal letters stay equal; doubled or halved for lines of another size."""
    size = np.array([4 * word.rows[1] + 1 for word in words])
    width = np.array([word.mask.shape[1] for word in words])
    line = np.array([word.line for word in words])
    line_size = np.bincount(line, size * width)[line] / np.bincount(line, width)[line]
    usual = np.median(line_size)
    return HEIGHT / (usual * 2.0 ** np.round(0.8 * np.log2(line_size / usual))).clip(4)


def sample(image: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The image between its pixels, at `x` (shapes by columns) and `y` (shapes by rows): a unit vector a shape."""
    shapes = np.empty((len(x), x.shape[1] * y.shape[1]), np.float32)
    # OpenCV addresses no more than 32,767 pixels across.
    for part in members(x[:, 0].clip(0).astype(int) // 16000):
        left = int(x[part].min().clip(0))
        map_x = np.tile((x[part] - left).astype(np.float32), y.shape[1])
        map_y = np.repeat(y[part].astype(np.float32), x.shape[1], axis=1)
        shapes[part] = cv2.remap(image[:, left : left + 20000], map_x, map_y, cv2.INTER_LINEAR)
    shapes -= shapes.mean(axis=1, keepdims=True)
    return shapes / (np.linalg.norm(shapes, axis=1, keepdims=True) + 1)


def windows(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """The surroundings of each darkest point, found to a fraction of a pixel; and the word of each."""
    blurred = cv2.GaussianBlur(strip.image.astype(np.float32), (11, 11), 2.0)
    y, x = pixels_of((blurred >= cv2.dilate(blurred, np.ones((11, 9), np.uint8))) & (blurred > 40))
    # A flat top, as on a rule or a blot, would give a point for every pixel.
    single = (blurred[y, x] > blurred[y, x - 1]) & (blurred[y, x] > blurred[y - 1, x])
    y, x = y[single], x[single]

    def vertex(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        return ((after - before) / (2 * (2 * blurred[y, x] - before - after) + 1e-3))[:, None]

    across = x[:, None] + vertex(blurred[y, x - 1], blurred[y, x + 1]) + np.linspace(-6, 6, 8)
    down = y[:, None] + vertex(blurred[y - 1, x], blurred[y + 1, x]) + np.linspace(-10, 10, 12)
    return sample(cv2.GaussianBlur(strip.image, (3, 3), 0.7), across, down), strip.owner[x]


def glyphs(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """Each component in its box, with its size, so that only one of the same size matches; and the word of each."""
    stats = components(strip.image > 90)[1][1:]
    x, y, width, height, _ = stats[(stats[:, 3] > 0.45 * HEIGHT) & (stats[:, 2] > 0.3 * HEIGHT)].T
    grid = np.linspace(0.05, 0.95, 10)
    image = cv2.GaussianBlur(strip.image, (3, 3), 0.8)
    shapes = sample(image, x[:, None] - 0.5 + np.outer(width, grid), y[:, None] - 0.5 + np.outer(height, grid))
    size = 1.5 * np.log(np.c_[width, height])
    return np.hstack(
        [shapes * 0.8**0.5, np.cos(size) * 0.1**0.5, np.sin(size) * 0.1**0.5], dtype=np.float32
    ), strip.owner[x]


def best_matches(shapes: np.ndarray) -> np.ndarray:
    """For each shape, its likeness to the best other one in each of `SAMPLES` parts of its pool, best first."""
    best = np.zeros((len(shapes), SAMPLES), np.float32)
    for pool in np.array_split(np.arange(len(shapes)), len(shapes) // POOL + 1):
        queries = shapes[pool]
        for part in range(min(SAMPLES, len(pool))):
            likeness = queries[part::SAMPLES] @ queries.T
            np.fill_diagonal(likeness[:, part::SAMPLES], 0)
            best[pool, part] = likeness.max(axis=0)
    return -np.sort(-best.clip(0, 0.999), axis=1)


def summary(strip: Strip, shapes: np.ndarray, word: np.ndarray, line: np.ndarray) -> np.ndarray:
    distance = np.log(1 - best_matches(shapes))
    first, second, common = distance[:, 0], distance[:, 1], distance[:, 5]
    nearest, farthest = np.zeros(strip.count), np.full(strip.count, -7.0)
    np.minimum.at(nearest, word, first)
    np.maximum.at(farthest, word, first)
    measures = (first, second, common, first - common, first < np.log(0.04))
    in_line = np.bincount(line[word], minlength=line.max() + 1).clip(1)
    line_means = [(np.bincount(line[word], values, len(in_line)) / in_line)[line] for values in measures]
    pool = np.full(strip.count, np.log2(min(len(shapes), POOL) + 1).round())
    word_means = [strip.mean(word, values) for values in measures]
    return np.stack([*word_means, *line_means, nearest, farthest, strip.total(word), pool], axis=1)


def compute(words: Sequence[Cutout]) -> np.ndarray:
    scale, line = scales(words), np.array([word.line for word in words])
    rows = []
    for part in np.array_split(np.arange(len(words)), len(words) // WORDS_AT_ONCE + 1):
        strip = Strip.of(words[part[0] : part[-1] + 1], scale[part], ROWS)
        rows.append(np.hstack([summary(strip, *shapes(strip), line[part]) for shapes in (windows, glyphs)]))
    return np.vstack(rows)


MEASURES = ("best", "second", "common", "lead", "twins")
SUMMARY = (*MEASURES, *(f"line_{name}" for name in MEASURES), "nearest", "farthest", "count", "pool")
REPETITION = Family(tuple(f"{shape}_{name}" for shape in ("window", "glyph") for name in SUMMARY), compute)
