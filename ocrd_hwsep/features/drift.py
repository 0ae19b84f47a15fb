"""How far the strokes of two like shapes lie apart, piece by piece.

Where a stroke has moved, one of its edges gains ink and the other loses it. Where it was only inked more heavily, both
gain. A pen never retraces its path, so that in handwriting every piece has moved a little; in type none has.
"""

import numpy as np

from .repetition import sample

ACROSS, DOWN = np.arange(-7.0, 8), np.arange(-10.0, 11)  # the window round each shape, in the strip's pixels
PIECE = 2.2  # the deviation of a piece's Gaussian weights
EXACT = -3.5  # the logarithm of a mean squared drift of a sixth of a pixel
NAMES = ("residual", "drift", "drift_x", "drift_y", "swell", "drift_to_swell", "drift_share", "swell_share", "exact")


def bells(length: int, count: int) -> np.ndarray:
    return np.exp(-0.5 * np.square((np.arange(length) - np.linspace(1, length - 2, count)[:, None]) / PIECE))


PIECES = np.kron(bells(len(DOWN), 6), bells(len(ACROSS), 4)).T.astype(np.float32)  # pixels by pieces
# A window's rim holds the neighbouring letters, which differ even in print.
CENTRAL = np.exp(-0.5 * (np.square(ACROSS / 5) + np.square(DOWN[:, None] / 8))).ravel().astype(np.float32) @ PIECES
CENTRAL /= CENTRAL.max()


def window(image: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return sample(image, x[:, None] + ACROSS, y[:, None] + DOWN)


def offset(shapes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """By how much, in x and y, each other window must move to cover its shape: one step of Lucas and Kanade's."""
    down, across = np.gradient((shapes + others) / 2, axis=(1, 2))
    rest = shapes - others
    xx, xy, yy, x, y = (
        np.einsum("nij,nij->n", *pair)
        for pair in ((across, across), (across, down), (down, down), (across, rest), (down, rest))
    )
    xx, yy = xx + 1e-3, yy + 1e-3
    return (np.array([yy * x - xy * y, xx * y - xy * x]) / (xx * yy - xy * xy)).clip(-1.5, 1.5)


def drift(image: np.ndarray, x: np.ndarray, y: np.ndarray, match: np.ndarray) -> list[np.ndarray]:
    """The columns of `NAMES` for the shapes at (x, y), each against the one that `match` names."""
    shapes = window(image, x, y)
    shift = offset(shapes, shapes[match])
    others = window(image, x[match] + shift[0], y[match] + shift[1])
    down, across = np.gradient((shapes + others) / 2, axis=(1, 2))
    rest = shapes - others

    def by_piece(values: np.ndarray) -> np.ndarray:
        return values.reshape(len(values), len(PIECES)) @ PIECES

    def total(pieces: np.ndarray) -> np.ndarray:
        return pieces @ CENTRAL + 1e-5

    edge_x, edge_y = by_piece(across * across), by_piece(down * down)
    # The squared error that a shift in x, a shift in y, or a change of thickness takes from each piece.
    causes = (across, edge_x), (down, edge_y), (np.sqrt(across * across + down * down), edge_x + edge_y)
    in_x, in_y, swell = (total(np.square(by_piece(rest * cause)) / (energy + 2e-3)) for cause, energy in causes)
    residual, moved, edges = total(by_piece(rest * rest)), in_x + in_y, total(edge_x + edge_y)
    ratios = residual / edges, moved / edges, in_x / total(edge_x), in_y / total(edge_y), swell / edges, moved / swell
    logarithms = np.log(ratios)
    return [*logarithms, moved / residual, swell / residual, logarithms[1] < EXACT]
