"""How far the strokes of two like shapes lie apart, piece by piece.

Where a stroke has moved, one of its edges gains ink and the other loses it. Where it was only inked more heavily, both
gain. A pen never retraces its path, so that in handwriting every piece has moved a little; in type none has.
"""

import cv2
import numpy as np

from ..arrays.compiled import compiled

ACROSS, DOWN = np.arange(-7.0, 8), np.arange(-10.0, 11)  # the window round each shape, in the strip's pixels
WIDTH, PIXELS = len(ACROSS), len(ACROSS) * len(DOWN)
FRAME = 16  # blank pixels round the strip, which keep every window inside it
BATCH = 48  # pairs whose products stay in the processor's cache
PIECE = 2.2  # the deviation of a piece's Gaussian weights
EXACT = -3.5  # the logarithm of a mean squared drift of a sixth of a pixel
NAMES = ("residual", "drift", "drift_x", "drift_y", "swell", "drift_to_swell", "drift_share", "swell_share", "exact")


def bells(length: int, count: int) -> np.ndarray:
    return np.exp(-0.5 * np.square((np.arange(length) - np.linspace(1, length - 2, count)[:, None]) / PIECE))


PIECES = np.kron(bells(len(DOWN), 6), bells(len(ACROSS), 4)).T.astype(np.float32, order="C")  # pixels by pieces
# A window's rim holds the neighbouring letters, which differ even in print.
CENTRAL = np.exp(-0.5 * (np.square(ACROSS / 5) + np.square(DOWN[:, None] / 8))).ravel().astype(np.float32) @ PIECES
CENTRAL /= CENTRAL.max()
# The weights in a pixel's gradient of the steps to its neighbours: a half each, but one-sided on the rim.
LEFT = np.tile(np.r_[0, [0.5] * (len(ACROSS) - 2), 1], len(DOWN)).astype(np.float32)
ABOVE = np.repeat(np.r_[0, [0.5] * (len(DOWN) - 2), 1], len(ACROSS)).astype(np.float32)
RIGHT, BELOW = 1 - LEFT, 1 - ABOVE


def windows(framed: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The strip round each point, between its pixels, as a flat shape of length 1."""
    shapes = np.empty((len(x), PIXELS), np.float32)
    left = (x + (FRAME + ACROSS[0])).clip(0, framed.shape[1] - len(ACROSS) - 1)
    top = (y + (FRAME + DOWN[0])).clip(0, len(framed) - len(DOWN) - 1)
    _sample(framed, left, top, np.empty(PIXELS + WIDTH, np.float32), shapes)
    return shapes


@compiled("u1[:, ::1], f8[:], f8[:], f4[::1], f4[:, ::1]", fastmath={"reassoc"})
def _sample(image: np.ndarray, left: np.ndarray, top: np.ndarray, rows: np.ndarray, shapes: np.ndarray) -> None:
    for n in range(len(shapes)):
        across, down, total = np.float32(left[n] % 1), np.float32(top[n] % 1), np.float32(0)
        for row in range(PIXELS // WIDTH + 1):
            for column in range(WIDTH):
                y, x = np.uintp(int(top[n]) + row), np.uintp(int(left[n]) + column)
                here, right = np.float32(image[y, x]), np.float32(image[y, x + np.uintp(1)])
                rows[row * WIDTH + column] = here + across * (right - here)
        for at in range(PIXELS):
            shapes[n, at] = value = np.rint(rows[at] + down * (rows[at + WIDTH] - rows[at]))
            total += value
        mean, squares = total / np.float32(PIXELS), np.float32(0)
        for at in range(PIXELS):
            squares += (shapes[n, at] - mean) * (shapes[n, at] - mean)
        scale = np.float32(1 / (np.sqrt(squares) + 1))
        for at in range(PIXELS):
            shapes[n, at] = (shapes[n, at] - mean) * scale


def products(shapes: np.ndarray, others: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weighted sums, for each pair, of the products xx, xy, yy, xr, yr, gr and rr.

    x and y are the gradient of the two shapes' mean, g is its length, and r is the shapes' difference.
    """
    sums = np.empty((len(shapes), 7, weights.shape[1]), np.float32)
    mean, pixels = np.zeros(PIXELS + 2 * WIDTH, np.float32), np.empty((BATCH, 7 * PIXELS), np.float32)
    for start in range(0, len(shapes), BATCH):
        batch = np.s_[start : start + BATCH]
        count = len(sums[batch])
        _multiply(shapes[batch], others[batch], mean, pixels)
        np.matmul(pixels[:count].reshape(7 * count, -1), weights, out=sums[batch].reshape(7 * count, -1))
    return sums.transpose(1, 0, 2)


@compiled("f4[:, ::1], f4[:, ::1], f4[::1], f4[:, ::1]")
def _multiply(shapes: np.ndarray, others: np.ndarray, mean: np.ndarray, out: np.ndarray) -> None:
    """`mean` has a blank row above and below."""
    for n in range(len(shapes)):
        for at in range(PIXELS):
            mean[WIDTH + at] = (shapes[n, at] + others[n, at]) * np.float32(0.5)
        for at in range(PIXELS):
            here, r = mean[WIDTH + at], shapes[n, at] - others[n, at]
            x = LEFT[at] * (here - mean[WIDTH + at - 1]) + RIGHT[at] * (mean[WIDTH + at + 1] - here)
            y = ABOVE[at] * (here - mean[at]) + BELOW[at] * (mean[2 * WIDTH + at] - here)
            out[n, at], out[n, PIXELS + at], out[n, 2 * PIXELS + at] = x * x, x * y, y * y
            out[n, 3 * PIXELS + at], out[n, 4 * PIXELS + at] = x * r, y * r
            out[n, 5 * PIXELS + at], out[n, 6 * PIXELS + at] = np.sqrt(x * x + y * y) * r, r * r


def offset(shapes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """By how much, in x and y, each other window must move to cover its shape: one step of Lucas and Kanade's."""
    xx, xy, yy, x, y, _, _ = products(shapes, others, np.ones((PIXELS, 1), np.float32))[..., 0]
    xx, yy = xx + 1e-3, yy + 1e-3
    return (np.array([yy * x - xy * y, xx * y - xy * x]) / (xx * yy - xy * xy)).clip(-1.5, 1.5)


def drift(image: np.ndarray, x: np.ndarray, y: np.ndarray, match: np.ndarray) -> list[np.ndarray]:
    """The columns of `NAMES` for the shapes at (x, y), each against the one that `match` names."""
    framed = cv2.copyMakeBorder(image, *[FRAME] * 4, cv2.BORDER_CONSTANT)
    shapes = windows(framed, x, y)
    shift = offset(shapes, shapes[match])
    others = windows(framed, x[match] + shift[0], y[match] + shift[1])
    edge_x, _, edge_y, along_x, along_y, along_edge, error = products(shapes, others, PIECES)

    def total(pieces: np.ndarray) -> np.ndarray:
        return pieces @ CENTRAL + 1e-5

    # The squared error that a shift in x, a shift in y, or a change of thickness takes from each piece.
    causes = (along_x, edge_x), (along_y, edge_y), (along_edge, edge_x + edge_y)
    in_x, in_y, swell = (total(np.square(along) / (energy + 2e-3)) for along, energy in causes)
    residual, moved, edges = total(error), in_x + in_y, total(edge_x + edge_y)
    ratios = residual / edges, moved / edges, in_x / total(edge_x), in_y / total(edge_y), swell / edges, moved / swell
    logarithms = np.log(ratios)
    return [*logarithms, moved / residual, swell / residual, logarithms[1] < EXACT]
