"""A small net that says of each pixel of ink whether it is print, and whether it is a pen's or a stamp's.

Where they cross it is both, and a rule or a picture is neither. What it says of bare paper means nothing.
"""

from functools import cache
from pathlib import Path

import cv2
import numpy as np

from ..arrays.raster import unfolded
from ..net.graph import LOGITS
from ..net.layers import Layer
from ..net.planes import planes
from ..net.runtime import Net

BUNDLED = Path(__file__).with_name("ink.npz")  # not in models/, where OCR-D would offer it as a model
INKS = ("print", "pen")
OUTPUTS = tuple(f"{ink}_{row}_{side}" for ink in INKS for row in ("upper", "lower") for side in ("left", "right"))
LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 16),
    Layer("letters", 32, stride=2),
    Layer("middle", 32),
    Layer("words", 48, stride=2),
    Layer("near", 48),
    Layer("lines", 64, stride=2),
    Layer("far", 48),
    Layer("among_words", 32, joins="near"),
    Layer("among_letters", 16, joins="middle"),
    Layer("pixels", 16, joins="strokes"),
    Layer("output", len(OUTPUTS), size=1),
)
PERCENT = np.rint(100 / (1 + np.exp(-LOGITS))).astype(np.uint8)


@cache
def bundled() -> Net:
    with np.load(BUNDLED) as arrays:
        return Net(LAYERS, OUTPUTS, dict(arrays))


def chances(image: np.ndarray, net: Net) -> list[np.ndarray]:
    """For each of the `INKS` an image of its chances, in per cent."""
    return [
        cv2.LUT(unfolded(own), PERCENT)[: len(image), : image.shape[1]] for own in np.split(net.run(planes(image)), 2)
    ]
