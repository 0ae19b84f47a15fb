"""Finding the shape most like each shape, and telling how the two differ."""

import numpy as np

from ..arrays.compiled import compiled

POOL = 2000  # shapes are compared in pools of at most so many, which keeps the cost linear
SAMPLES = 8  # a pool's best match is taken in each of so many parts; the lesser ones say how common a shape is
CAUSES = 8  # of a difference: two shifts, thickness, contrast and four stretches


def best_matches(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each vector's likeness to the best other in each of `SAMPLES` parts of its pool, best first; and the best."""
    best, match = np.zeros((len(vectors), SAMPLES), np.float32), np.zeros(len(vectors), int)
    for pool in np.array_split(np.arange(len(vectors)), len(vectors) // POOL + 1):
        if len(pool):
            parts = [pool[part::SAMPLES] for part in range(min(SAMPLES, len(pool)))]
            order = np.concatenate(parts)
            likeness, closest = best_in_parts(vectors[order], [len(part) for part in parts])
            best[order, : len(parts)] = likeness.T
            match[order] = order[closest[likeness.argmax(axis=0), np.arange(len(order))]]
    return -np.sort(-best.clip(0, 0.999), axis=1), match


def best_in_parts(vectors: np.ndarray, sizes: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """For each part, of consecutive vectors, and each vector: the likeness to its best match there, and that match."""
    shape = len(sizes), len(vectors)
    best, match = np.full(shape, -np.inf, np.float32), np.zeros(shape, np.int32)
    part_of, start = np.repeat(np.arange(len(sizes)), sizes), 0
    for part, size in enumerate(sizes):
        # Likeness is mutual, so a part is compared only with itself and the parts after it.
        likeness = vectors[start:] @ vectors[start : start + size].T
        np.fill_diagonal(likeness, 0)
        _best_in_columns(likeness, start, part_of, best, match)
        closest = likeness.argmax(axis=1)
        best[part, start:], match[part, start:] = likeness[np.arange(len(closest)), closest], start + closest
        start += size
    return best, match


@compiled("f4[:, ::1], intp, intp[::1], f4[:, ::1], i4[:, ::1]")
def _best_in_columns(
    likeness: np.ndarray, start: int, part_of: np.ndarray, best: np.ndarray, match: np.ndarray
) -> None:
    """Rows and columns of `likeness` are the vectors from `start` on."""
    for row in range(len(likeness)):
        part = part_of[start + row]
        for column in range(likeness.shape[1]):
            at = np.uintp(start + column)
            better = likeness[row, column] > best[part, at]
            match[part, at] = start + row if better else match[part, at]
            best[part, at] = max(best[part, at], likeness[row, column])


def differences(shapes: np.ndarray, others: np.ndarray) -> list[np.ndarray]:
    """How much of two shapes' difference a shift and more or less ink do not explain, and what does."""
    count, rows, columns = shapes.shape
    products, grain = np.empty((CAUSES + 1, CAUSES + 1, count)), np.empty(count)
    y, x = (np.linspace(-1, 1, length, dtype=np.float32) for length in (rows, columns))
    _products(
        (shapes + others) / 2,
        shapes - others,
        y,
        x,
        np.empty((CAUSES + 1, rows * columns), np.float32),
        products,
        grain,
    )
    total = products[-1, -1] + 1e-3
    parts = explained(products)
    form = (total - parts[:4].sum(axis=0)).clip(1e-3)
    warp = parts[4:].sum(axis=0)
    shares = np.vstack([parts[2:], warp]) / form
    return [np.log(form), np.log(warp + 5e-4), np.log((grain + 1e-3) / total), *np.sqrt(shares)]


@compiled("f4[:, :, ::1], f4[:, :, ::1], f4[::1], f4[::1], f4[:, ::1], f8[:, :, ::1], f8[::1]", fastmath={"reassoc"})
def _products(
    mean: np.ndarray,
    rest: np.ndarray,
    y: np.ndarray,
    x: np.ndarray,
    images: np.ndarray,
    products: np.ndarray,
    grain: np.ndarray,
) -> None:
    """For each pair: the dot products among the causes and the difference `rest`, and how rough `rest` is."""
    count, rows, columns = mean.shape
    one, half = np.float32(1), np.float32(0.5)
    for n in range(count):
        rough = np.float32(0)
        for row in range(rows):
            up, low = max(row - 1, 0), min(row + 1, rows - 1)
            for column in range(columns):
                left, right, at = max(column - 1, 0), min(column + 1, columns - 1), row * columns + column
                across = (mean[n, row, right] - mean[n, row, left]) * (half if right - left == 2 else one)
                down = (mean[n, low, column] - mean[n, up, column]) * (half if low - up == 2 else one)
                images[0, at], images[1, at], images[2, at] = across, down, np.sqrt(across * across + down * down)
                images[3, at], images[4, at], images[5, at] = mean[n, row, column], across * x[column], across * y[row]
                images[6, at], images[7, at], images[8, at] = down * x[column], down * y[row], rest[n, row, column]
                step, rise = images[8, at] - rest[n, row, left], images[8, at] - rest[n, up, column]
                rough += step * step + rise * rise
        grain[n] = rough
        for first in range(CAUSES + 1):
            for second in range(first + 1):
                product = np.float32(0)
                for at in range(rows * columns):
                    product += images[first, at] * images[second, at]
                products[first, second, n] = products[second, first, n] = product


def explained(products: np.ndarray) -> np.ndarray:
    """For each cause and pair, the squared error that it takes from the difference, after the causes before it."""
    parts = []
    while len(products) > 1:  # Gauss's elimination
        own, shared = products[0, 0] + 1e-4, products[0, 1:]
        parts.append(np.square(shared[-1]) / own)
        products = products[1:, 1:] - shared[:, None] * (shared / own)
    return np.array(parts)
