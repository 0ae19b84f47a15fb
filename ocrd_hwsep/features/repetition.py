"""Glyph repetition: a printed shape recurs on its page almost exactly, a handwritten one does not, in any script.

Shapes are compared as connected components, and as narrow windows round the darkest points, which also
find the letters inside a joined-up word. What tells two prints of one type apart is inking; what tells two
written letters apart is their form. So the difference from the best match is split into these.
"""

from collections.abc import Callable, Sequence

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import members, pixels_of
from ..lines.words import Cutout, pools
from .matching import POOL, best_matches, differences
from .strip import Strip

HEIGHT = 16  # the text height in the strip
ROWS = 40
NARROW, TALL = np.linspace(-6, 6, 9), np.linspace(-10, 10, 13)
BOX = np.linspace(-0.05, 1.05, 12)


def scales(words: Sequence[Cutout]) -> np.ndarray:
    """One scale for the page, so that equal letters stay equal; doubled or halved for lines of another size."""
    size = np.array([4 * word.rows[1] + 1 for word in words])
    width = np.array([word.mask.shape[1] for word in words])
    line = np.array([word.line for word in words])
    line_size = np.bincount(line, size * width)[line] / np.bincount(line, width)[line]
    usual = np.median(line_size)
    return HEIGHT / (usual * 2.0 ** np.round(0.8 * np.log2(line_size / usual))).clip(4)


def sample(image: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The image between its pixels, at `x` (shapes by columns) and `y` (shapes by rows); each shape of length 1."""
    shapes = np.empty((len(x), x.shape[1] * y.shape[1]), np.float32)
    # OpenCV addresses no more than 32,767 pixels across.
    for part in members(x[:, 0].clip(0).astype(int) // 8000):
        left = int(x[part].min().clip(0))
        map_x = np.tile((x[part] - left).astype(np.float32), y.shape[1])
        map_y = np.repeat(y[part].astype(np.float32), x.shape[1], axis=1)
        shapes[part] = cv2.remap(image[:, left : left + 10000], map_x, map_y, cv2.INTER_LINEAR)
    shapes -= shapes.mean(axis=1, keepdims=True)
    return (shapes / (np.linalg.norm(shapes, axis=1, keepdims=True) + 1)).reshape(-1, y.shape[1], x.shape[1])


def darkest_points(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """The columns and rows where the blurred strip is darkest, to a fraction of a pixel."""
    blurred = cv2.GaussianBlur(strip.image.astype(np.float32), (11, 11), 2.0)
    y, x = pixels_of((blurred >= cv2.dilate(blurred, np.ones((11, 9), np.uint8))) & (blurred > 40))
    # A flat top, as on a rule or a blot, would give a point for every pixel.
    single = np.flatnonzero((blurred[y, x] > blurred[y, x - 1]) & (blurred[y, x] > blurred[y - 1, x]))
    single = single[x[single].argsort(kind="stable")]
    y, x = y[single], x[single]

    def vertex(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        return (after - before) / (2 * (2 * blurred[y, x] - before - after) + 1e-3)

    return x + vertex(blurred[y, x - 1], blurred[y, x + 1]), y + vertex(blurred[y - 1, x], blurred[y + 1, x])


def narrow_windows(image: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return sample(image, x[:, None] + NARROW, y[:, None] + TALL)


def glyph_boxes(strip: Strip) -> np.ndarray:
    """The x, y, width and height of the components that are large enough to be letters."""
    boxes = Components(strip.image > 90).stats[1:, :4]
    return boxes[(boxes[:, 3] > 0.45 * HEIGHT) & (boxes[:, 2] > 0.3 * HEIGHT)]


def glyphs(image: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    across, down = (boxes[:, [axis]] - 0.5 + boxes[:, [axis + 2]] * BOX for axis in (0, 1))
    return sample(image, across, down)


def matched(shapes: np.ndarray, size: np.ndarray | None = None) -> tuple[list[np.ndarray], np.ndarray]:
    """The columns of `MEASURES` for each shape, and its match. Given widths and heights, only like sizes match."""
    vectors = shapes.reshape(len(shapes), shapes.shape[1] * shapes.shape[2])
    if size is not None:
        turn = 1.5 * np.log(size)
        vectors = np.hstack([vectors * 0.8**0.5, np.cos(turn) * 0.1**0.5, np.sin(turn) * 0.1**0.5], dtype=np.float32)
    likeness, match = best_matches(vectors)
    first, second, common = np.log(1 - likeness[:, [0, 1, 5]]).T
    return [first, second, common, first - common, first < np.log(0.04), *differences(shapes, shapes[match])], match


def summary(strip: Strip, values: list[np.ndarray], x: np.ndarray, line: np.ndarray) -> np.ndarray:
    word = strip.owner[x.astype(int)]
    nearest, farthest = np.zeros(strip.count), np.full(strip.count, -7.0)
    np.minimum.at(nearest, word, values[0])
    np.maximum.at(farthest, word, values[0])
    in_line = np.bincount(line[word], minlength=line.max() + 1).clip(1)
    line_means = [(np.bincount(line[word], column, len(in_line)) / in_line)[line] for column in values]
    pool = np.full(strip.count, np.log2(min(len(word), POOL) + 1).round())
    word_means = [strip.mean(word, column) for column in values]
    return np.stack([*word_means, *line_means, nearest, farthest, strip.total(word), pool], axis=1)


def summary_names(shapes: Sequence[str], measures: Sequence[str]) -> tuple[str, ...]:
    names = *measures, *(f"line_{name}" for name in measures), "nearest", "farthest", "count", "pool"
    return tuple(f"{shape}_{name}" for shape in shapes for name in names)


def in_strips(words: Sequence[Cutout], describe: Callable[[Strip, np.ndarray], np.ndarray]) -> np.ndarray:
    """The rows that `describe` makes of each pool's strip and the lines of its words."""
    scale, line = scales(words), np.array([word.line for word in words])
    return np.vstack([describe(Strip.of(words[n[0] : n[-1] + 1], scale[n], ROWS), line[n]) for n in pools(len(words))])


MEASURES = (
    *("best", "second", "common", "lead", "twins", "form", "movement", "grain"),
    *("thickness", "contrast", "width", "slant", "tilt", "height", "warp"),
)
