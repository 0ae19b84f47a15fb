"""What the net sees of a page. Its lengths are in pixels, since a page is brought to the net's scale first."""

import cv2
import numpy as np

PIXELS = 1_400_000  # of a page, at the first look
MOST_ENLARGED = 2.0
PAPER = np.ones((13, 13), np.uint8)
# The root lifts pencil out of the paper's grain.
DARKNESS = np.rint(255 * np.sqrt(1 - np.arange(256) / 255)).astype(np.uint8)
CENTRE, SPREAD = np.asarray([180, 128, 128, 60], np.float32), np.asarray([80, 20, 20, 60], np.float32)


def first_scale(shape: tuple[int, ...]) -> float:
    return min(MOST_ENLARGED, (PIXELS / (shape[0] * shape[1])) ** 0.5)


def planes(image: np.ndarray) -> np.ndarray:
    """Four uint8 channels of a grey or RGB image: light, two of colour, and how much darker than the paper nearby."""
    neutral = np.full(image.shape[:2], 128, np.uint8)
    grey, *colour = (
        cv2.split(cv2.cvtColor(image, cv2.COLOR_RGB2YCrCb)) if image.ndim == 3 else (image, neutral, neutral)
    )
    paper = cv2.blur(cv2.dilate(grey, PAPER), PAPER.shape)
    # The offset keeps the grain of a black surround from passing for ink.
    lit, full = (cv2.convertScaleAbs(plane, alpha=0.94, beta=15) for plane in (grey, paper))
    return cv2.merge([grey, *colour, cv2.LUT(cv2.divide(lit, full, scale=255), DARKNESS)])
