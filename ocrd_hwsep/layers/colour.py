"""Telling a pen from the print by colour and darkness, as learned from the page itself."""

import cv2
import numpy as np

from ..arrays.raster import kernel
from ..clean.ink import darkness
from ..clean.scan import Scan

BINS = (20, 24, 24)  # tone, red against blue, green against both
FEWEST = 1  # square text heights of ink from which a colour can be learned
RARE = 0.01  # the share of each kind's ink that may have the other's colour


def colour_odds(scan: Scan, printed: np.ndarray, written: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel of ink, the log odds that it is like the `written` sample and not like the `printed` one.

    The first odds go by hue and tone, the second by hue alone.
    """
    ink = scan.ink
    if min(np.count_nonzero(printed), np.count_nonzero(written)) < FEWEST * scan.text_height**2:
        return np.zeros(ink.shape, np.float32), np.zeros(ink.shape, np.float32)
    cells, inked = _cells(scan), cv2.blur(ink.astype(np.float32), (3, 3))[ink]

    def odds(of_print: np.ndarray, of_pen: np.ndarray) -> np.ndarray:
        floor, image = RARE * (of_print + of_pen) + 2e-5, np.zeros(ink.shape, np.float32)
        image[ink] = np.broadcast_to(np.log((of_pen + floor) / (of_print + floor)), BINS).ravel()[cells]
        image[ink] = cv2.blur(image, (3, 3))[ink] / inked
        return image

    of_print, of_pen = _density(cells[printed[ink]]), _density(cells[written[ink]])
    return odds(of_print, of_pen), odds(of_print.sum(axis=0), of_pen.sum(axis=0))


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
    return counts
