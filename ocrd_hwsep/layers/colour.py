"""Telling a pen from the print by colour and darkness, as learned from the page itself."""

import cv2
import numpy as np

BINS = (20, 24, 24)  # tone, red against green, blue against green
RARE = 0.01  # the share of each kind's ink that may have the other's colour


def colour_odds(
    page: np.ndarray, dark: np.ndarray, at: np.ndarray, printed: np.ndarray, written: np.ndarray
) -> np.ndarray:
    """For the flat places `at`, the log-odds that their ink is like those of them that are `written`, not `printed`."""
    # The edge of a dark stroke is as pale as the middle of a light one, so a pixel takes its darkest neighbour's tone.
    tone = cv2.dilate(dark, np.ones((3, 3), np.uint8)).take(at) / 256
    axes = [tone, np.full_like(tone, 0.5), np.full_like(tone, 0.5)]
    if page.ndim == 3:
        paper = np.median(page[::16, ::16], axis=(0, 1)).clip(1)
        red, green, blue = (1 - page.reshape(-1, 3)[at] / paper).T
        total = (red + green + blue).clip(0) + 0.12
        axes[1:] = 0.5 + 1.2 * (red - green) / total, 0.5 + 1.2 * (blue - green) / total
    cells = np.ravel_multi_index([(axis * bins).astype(int) for axis, bins in zip(axes, BINS)], BINS, mode="clip")
    of_print, of_pen = density(cells[printed]), density(cells[written])
    floor = RARE * (of_print + of_pen) + 2e-5
    return np.log((of_pen + floor) / (of_print + floor)).take(cells)


def density(cells: np.ndarray) -> np.ndarray:
    counts = np.bincount(cells, minlength=np.prod(BINS)).reshape(BINS) / max(1, len(cells))
    for axis, bins in enumerate(BINS):
        before, after = (counts.take(np.arange(bins) + step, axis, mode="clip") for step in (-1, 1))
        counts = 0.7 * counts + 0.15 * (before + after)
    return counts
