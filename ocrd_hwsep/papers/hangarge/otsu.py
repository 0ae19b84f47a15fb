"""The cleaning of Hangarge et al.: one threshold by Otsu's method, then no punctuation and no long lines."""

from dataclasses import replace

import cv2
import numpy as np

from ...arrays.raster import components
from ...clean.scan import Scan

OUTLIER = 0.45  # text heights: commas and quotation marks are smaller both ways
LONG = 10  # text heights


def clean(scan: Scan) -> Scan:
    if not scan.ink.any():  # Otsu would split the grain of the paper
        return scan
    ink = cv2.threshold(scan.dark, 0, 1, cv2.THRESH_OTSU)[1].view(bool)
    labels, stats = components(ink)
    width, tall = stats[:, 2:4].T / scan.text_height
    length = np.maximum(width, tall)
    line = (tall > LONG) | ((width > LONG) & (width > 15 * tall)) | (width > 3 * LONG)
    return replace(scan, ink=ink & ((length >= OUTLIER) & ~line)[labels])
