"""Regions for a bare image: blocks of text, kept apart by gutters and rules."""

import cv2
import numpy as np

from ....arrays.raster import morph, pool
from ....clean.scan import Scan
from .gutters import coarse_step, separators


def find_regions(scan: Scan) -> list[np.ndarray]:
    """Polygons in the scan's pixels."""
    step = coarse_step(scan.text_height)
    unit = scan.text_height / step
    text = pool(scan.ink, step)
    walls = morph(separators(scan.ink, scan.dividers, scan.text_height), cv2.MORPH_DILATE, 1, 3) & ~text
    blocks = morph(morph(text, cv2.MORPH_DILATE, 4 * unit, unit), cv2.MORPH_CLOSE, 1, 0.7 * unit) & ~walls
    count, labels, stats, _ = cv2.connectedComponentsWithStats(blocks.view(np.uint8), connectivity=4)
    worthwhile = np.bincount(labels[text], minlength=count) >= 0.5 * unit**2
    worthwhile[0] = False
    polygons = []
    for label, (x, y, width, tall) in zip(np.flatnonzero(worthwhile), stats[worthwhile, :4]):
        inside = labels[y : y + tall, x : x + width] == label
        inside &= morph(inside & text[y : y + tall, x : x + width], cv2.MORPH_DILATE, 4 * unit, 2 * unit)
        # Drawn four times as large, so that the outline runs along the edges of the cells and not their centres.
        large = cv2.resize(inside.view(np.uint8), None, fx=4, fy=4, interpolation=cv2.INTER_NEAREST)
        for outline in cv2.findContours(large, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            if cv2.contourArea(outline) > 8 * unit**2:
                polygons.append(((cv2.approxPolyDP(outline, 3, True).reshape(-1, 2) + 0.5) / 4 + (x, y)) * step)
    return polygons
