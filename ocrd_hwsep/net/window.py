"""A small part of an image, set level and brought to a net's scale."""

from typing import NamedTuple

import cv2
import numpy as np


class Window(NamedTuple):
    """A rectangle on the image, and by how much it is enlarged to be looked at."""

    x: float  # of its middle
    y: float
    degrees: float  # by which it falls to the right
    length: float
    height: float
    scale: float


def pixels_in(image: np.ndarray, window: Window, size: np.ndarray) -> np.ndarray:
    """A picture of this width and height. It is cut out larger and then reduced, so that no thin stroke is skipped."""
    finer = int(np.clip(np.ceil(0.8 / window.scale), 1, 6))
    move = cv2.getRotationMatrix2D((float(window.x), float(window.y)), window.degrees, finer * window.scale)
    move[:, 2] += finer * size / 2 - (window.x, window.y)
    reach = np.hypot(*size) / 2 / window.scale + 2
    # OpenCV turns no image of more than 32,767 pixels a side.
    left, top = np.clip([window.x - reach, window.y - reach], 0, np.subtract(image.shape[1::-1], 1)).astype(int)
    part = image[top : top + int(2 * reach) + 1, left : left + int(2 * reach) + 1]
    move[:, 2] += move[:, :2] @ (left, top)
    large = cv2.warpAffine(part, move, (finer * size).tolist(), borderMode=cv2.BORDER_REPLICATE)
    return cv2.resize(large, size.tolist(), interpolation=cv2.INTER_AREA)
