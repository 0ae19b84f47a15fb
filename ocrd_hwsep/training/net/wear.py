"""What age and another scanner do to a crop. Its labels stay as they are."""

import cv2
import numpy as np
from numpy.random import Generator

from ...arrays.raster import resize
from ..synthesis.artwork import stroke, wandering
from ..synthesis.scanner import compressed
from ..synthesis.text import pick
from ..synthesis.wear import cracks, tide_mark

THUMBNAILS = 0.2  # of the crops


def soil(rng: Generator, image: np.ndarray) -> None:
    """Water, cracks or fibres. Drawn pages have these too, but on real paper they teach more."""
    shape, size, luck = image.shape[:2], rng.uniform(7, 22), rng.random()
    if luck < 0.2:
        image *= 1 - tide_mark(rng, shape, size)[..., None] * np.array([0.65, 0.75, 0.85], np.float32)
        return
    cover = cracks(rng, shape, size) if luck < 0.45 else fibres(rng, shape, size)
    image *= 1 - np.asarray(cover, np.float32)[..., None] * np.array([0.65, 0.72, 0.8], np.float32)


def fibres(rng: Generator, shape: tuple[int, ...], size: float) -> np.ndarray:
    hairs, curl = np.zeros(shape, np.uint8), rng.uniform(0.15, 0.5)
    for start in rng.uniform(0, shape[::-1], (rng.integers(5, 35), 2)):
        length = size * (rng.lognormal(0.7, 0.5) if rng.random() < 0.5 else 0.05)
        weight = 1 if length > 2 else rng.uniform(1, 4)
        stroke(hairs, wandering(rng, start, rng.uniform(0, 7), length, curl), weight, rng.uniform(0.3, 1))
    return hairs * (rng.uniform(0.4, 1) / 255)


def shine_through(rng: Generator, image: np.ndarray, other_side: np.ndarray) -> None:
    grey = cv2.GaussianBlur(other_side[:, ::-1, 1], (0, 0), rng.uniform(0.8, 1.8))
    ink = (1 - grey / max(float(np.median(grey[::4, ::4])), 1)).clip(0, 1)
    image *= (1 - np.float32(rng.uniform(0.1, 0.3)) * ink)[..., None]


def rescanned(rng: Generator, image: np.ndarray, line_height: float) -> np.ndarray:
    """In another light and at another resolution; in colour, grey or black and white."""
    paper, size = float(np.percentile(image[::8, ::8, 1], 75)), image.shape[1::-1]
    contrast, light = 2 ** rng.uniform(-0.7, 0.5), rng.uniform(0.7, 1.15)
    colourful = pick(rng, [0, rng.uniform(0.4, 1.4), 1])
    mixing = colourful * np.eye(3) + (1 - colourful) / 3
    tint = rng.uniform(0.94, 1.06, (3, 1)) if colourful else 1
    image = cv2.transform(image, np.c_[mixing * contrast, np.full(3, paper * (1 - contrast))] * light * tint)
    if not colourful and rng.random() < 0.3:
        grey = cv2.resize(image[..., 0], None, fx=1.5, fy=1.5)
        white = cv2.blur(cv2.dilate(grey, np.ones((25, 25))), (25, 25)) if rng.random() < 0.7 else paper * light
        bitonal = np.float32(grey > np.maximum(rng.uniform(0.68, 0.86) * white, 50)) * 255
        image = cv2.resize(cv2.GaussianBlur(bitonal, (3, 3), 0.6), size)
    elif rng.random() < THUMBNAILS:
        small = resize(cv2.convertScaleAbs(np.maximum(image, 0)), min(max(rng.uniform(0.45, 0.8), 9 / line_height), 1))
        return cv2.resize(compressed(small, int(rng.uniform(55, 95))), size)
    elif rng.random() < 0.2:
        image = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.4, 1.1))
    if rng.random() < 0.2:
        grain = np.float32(rng.uniform(1, 5)) * rng.standard_normal(image.shape[:2], np.float32)
        image += grain if image.ndim == 2 else grain[..., None]
    image = cv2.convertScaleAbs(np.maximum(image, 0))
    return compressed(image, int(rng.uniform(30, 85))) if rng.random() < 0.15 else image
