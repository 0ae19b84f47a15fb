"""Telling a pen from the print by colour and darkness, as learned from the page itself."""

import cv2
import numpy as np

from ..clean.ink import darkness
from ..clean.scan import Scan
from ..raster import kernel

BINS = (20, 24, 24)  # darkness, red against blue, green against both
FEWEST = 1  # square text heights of ink from which a colour can be learned
RARE = 0.01  # the share of each kind's ink that may have the other's colour


def colour_odds(scan: Scan, printed: np.ndarray, written: np.ndarray) -> np.ndarray:
    """For each pixel of ink, the log odds that its colour is that of the `written` sample, not the `printed` one."""
    odds, ink = np.zeros(scan.ink.shape, np.float32), scan.ink
    if min(np.count_nonzero(printed), np.count_nonzero(written)) < FEWEST * scan.text_height**2:
        return odds
    cells = _cells(scan)
    of_print, of_pen = _density(cells[printed[ink]]), _density(cells[written[ink]])
    floor = RARE * (of_print + of_pen) + 2e-5
    odds[ink] = np.log((of_pen + floor) / (of_print + floor))[cells]
    odds[ink] = cv2.blur(odds, (3, 3))[ink] / cv2.blur(ink.astype(np.float32), (3, 3))[ink]
    return odds


def _cells(scan: Scan) -> np.ndarray:
    """The colour of each pixel of ink, as a cell of a histogram."""
    # The edge of a dark stroke is as pale as the middle of a light one, so a pixel takes its darkest neighbour's tone.
    tone = cv2.dilate(scan.dark, kernel(3, 3))[scan.ink] / 256
    axes = [tone, np.full_like(tone, 0.5), np.full_like(tone, 0.5)]
    if scan.colour is not None:
        absorbed = [darkness(channel, 1.5 * scan.text_height) for channel in cv2.split(scan.colour)]
        red, green, blue = (channel[scan.ink].astype(np.float32) for channel in absorbed)
        total = red + green + blue + 30
        axes[1:] = 0.5 + 1.5 * (red - blue) / total, 0.5 + 1.5 * (green - (red + blue) / 2) / total
    return np.ravel_multi_index([(axis * bins).astype(int) for axis, bins in zip(axes, BINS)], BINS, mode="clip")


def _density(cells: np.ndarray) -> np.ndarray:
    counts = np.bincount(cells, minlength=np.prod(BINS)).reshape(BINS) / len(cells)
    for axis, bins in enumerate(BINS):
        before, after = (counts.take(np.arange(bins) + step, axis, mode="clip") for step in (-1, 1))
        counts = 0.7 * counts + 0.15 * (before + after)
    return counts.ravel()
