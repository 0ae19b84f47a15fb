"""The cleaning of Grzejszczak et al.: borders, kFill, skew, kFill again, and components of no possible size."""

from dataclasses import replace

import cv2
import numpy as np

from ...arrays.raster import components
from ...clean.scan import Scan
from .skew import skew

BORDER_LENGTH = 8  # text heights
SMALLEST_AREA, TALLEST, WIDEST = 0.01, 10, 40  # likewise
RING = np.array([[1, 2, 4], [128, 0, 8], [64, 32, 16]], np.float32)  # a bit for each neighbour, clockwise


def _fills(ring: int) -> bool:
    """kFill's rule for k = 3, given the neighbours of the other colour: enough of them, and all in one piece."""
    bits = [ring >> n & 1 for n in range(8)]
    pieces = sum(bits[n] > bits[n - 1] for n in range(8))
    return pieces <= 1 and (sum(bits) > 5 or (sum(bits) == 5 and sum(bits[::2]) == 2))


FILLS = np.array([_fills(ring) for ring in range(256)], np.uint8)


def kfill(ink: np.ndarray) -> np.ndarray:
    """Remove salt and pepper in one pass, keeping corners and thin strokes. At working resolution k is 3."""
    ring = cv2.filter2D(np.ascontiguousarray(ink).view(np.uint8), -1, RING, borderType=cv2.BORDER_CONSTANT)
    to_ink, to_paper = (cv2.LUT(ring, table).view(bool) for table in (FILLS, FILLS[::-1].copy()))
    return (ink & ~to_paper) | to_ink


def without_borders(ink: np.ndarray, height: float) -> np.ndarray:
    """Borders run along an edge of the page, within a text height of it, for much longer than a word."""
    labels, stats = components(ink)
    corner, size = stats[:, :2], stats[:, 2:4]
    at_edge = np.minimum(corner, ink.shape[::-1] - corner - size) <= height
    long = size[:, ::-1] > np.maximum(BORDER_LENGTH * height, np.array(ink.shape) / 3)
    return ink & ~(at_edge & long).any(axis=1)[labels]


def clean(scan: Scan) -> Scan:
    height = scan.text_height
    ink = kfill(without_borders(scan.ink, height))
    angle = skew(components(ink)[1], height)
    labels, stats = components(ink := kfill(ink))
    width, tall, area = stats[:, 2:].T
    possible = (area >= SMALLEST_AREA * height**2) & (tall <= TALLEST * height) & (width <= WIDEST * height)
    return replace(scan, ink=ink & possible[labels], skew=angle)
