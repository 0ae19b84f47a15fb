"""Following pen strokes through the print."""

import cv2
import numpy as np

from ..arrays.raster import components, morph

DIRECTIONS = 12


def grown(mask: np.ndarray, radius: float) -> np.ndarray:
    return morph(mask, cv2.MORPH_DILATE, 2 * radius + 1, 2 * radius + 1)


class Pieces:
    """The connected components of a mask. Indexing with one boolean a piece gives the mask of the chosen ones."""

    def __init__(self, mask: np.ndarray) -> None:
        self.mask = mask
        self.labels, self.stats = components(mask)
        self.width, self.height, self.area = self.stats[:, 2:].T
        self._of_pixel = self.labels[mask]

    def __getitem__(self, chosen: np.ndarray) -> np.ndarray:
        pixels = np.zeros(self.mask.shape, bool)
        pixels[self.mask] = chosen[self._of_pixel]
        return pixels

    def count(self, pixels: np.ndarray) -> np.ndarray:
        return np.bincount(self.labels[pixels & self.mask], minlength=len(self.stats))

    def share(self, pixels: np.ndarray) -> np.ndarray:
        return self.count(pixels) / np.maximum(self.area, 1)

    def stroke_width(self) -> np.ndarray:
        """Twice the area over the length of the outline."""
        return 2 * self.area / np.maximum(self.count(grown(~self.mask, 1)), 1)


def touching(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The components of a mask that hold any of the seeds."""
    pieces = Pieces(mask)
    return pieces[pieces.count(seeds) > 0]


def follow(seeds: np.ndarray, pieces: np.ndarray, ink: np.ndarray, gap: float) -> np.ndarray:
    """The seeds, and the pieces that they lead to over inked gaps of at most `gap` pixels."""
    reach = seeds | pieces
    for _ in range(max(1, round(gap / 2))):
        reach = grown(reach, 1) & ink
    return seeds | (touching(reach, seeds) & pieces)


def crossings(strokes: np.ndarray, ink: np.ndarray, gap: float) -> np.ndarray:
    """The ink that lies straight between two parts of the strokes, at most `gap` pixels apart."""
    bridges = np.zeros(ink.shape, np.uint8)
    for angle in np.arange(DIRECTIONS) * np.pi / DIRECTIONS:
        line = _line(gap, angle)
        closed = cv2.morphologyEx(strokes.view(np.uint8), cv2.MORPH_CLOSE, line) & ink.view(np.uint8)
        bridges |= cv2.morphologyEx(closed, cv2.MORPH_OPEN, line)
    return bridges.view(bool)


def _line(length: float, angle: float) -> np.ndarray:
    """A structuring element that is symmetric about its middle."""
    radius = max(1, round(length / 2))
    offsets = np.round(np.outer(np.arange(-radius, radius + 1), (np.sin(angle), np.cos(angle)))).astype(int)
    line = np.zeros((2 * radius + 1, 2 * radius + 1), np.uint8)
    line[tuple((offsets + radius).T)] = 1
    return line
