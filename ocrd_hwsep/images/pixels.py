"""An image or array of any mode and depth to 8-bit grey or RGB pixels."""

import math
from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image

from ..errors import InputError

MAX_PIXELS = 400_000_000
STRIP_PIXELS = 1 << 18  # converting strip by strip needs no second copy of the image, and stays in the cache


def as_pixels(image: Image.Image | np.ndarray) -> np.ndarray:
    """uint8 pixels: rows by columns for an image without colour, else RGB. What is transparent becomes white."""
    if isinstance(image, np.ndarray):
        pixels = _array_pixels(image)
    else:
        check_size(*image.size)
        deep = image.mode == "F" or image.mode.startswith("I")
        pixels = eight_bits(np.asarray(image)) if deep else _image_pixels(image)
    if pixels.ndim == 3 and all(_is_grey(pixels[rows]) for rows in _strips(*pixels.shape[:2])):
        pixels = pixels[..., 0]
    return np.ascontiguousarray(pixels)


def eight_bits(array: np.ndarray, bits: int | None = None) -> np.ndarray:
    """Scale from `bits`, or else from the depth that the values really use: scanners put 10, 12 or 14 bits into 16."""
    if array.dtype == np.uint8 and bits in (None, 8):
        return array
    black, span = (0, 2**bits - 1) if bits else _range_used(array)
    pixels = np.empty(array.shape, np.uint8)
    for rows in _strips(*array.shape[:2]):
        scaled = (array[rows].astype(np.float32) - black) * (255 / span)
        pixels[rows] = np.nan_to_num(scaled, nan=255).clip(0, 255).round()
    return pixels


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"{width} x {height} pixels is above the limit of {MAX_PIXELS // 10**6} megapixels")
    if not width or not height:
        raise InputError("the image has no pixels")


def _strips(height: int, width: int) -> Iterator[slice]:
    step = max(1, STRIP_PIXELS // width)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def _is_grey(pixels: np.ndarray) -> bool:
    first, *others = cv2.split(pixels)
    return all(np.array_equal(first, other) for other in others)


def _image_pixels(image: Image.Image) -> np.ndarray:
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    pixels = np.empty((image.height, image.width) + ((3,) if mode == "RGB" else ()), np.uint8)
    for rows in _strips(image.height, image.width):
        strip = image.crop((0, rows.start, image.width, rows.stop))
        if image.has_transparency_data:
            layer = strip.convert(mode + "A")
            strip = Image.new(mode, strip.size, "white")
            strip.paste(layer.convert(mode), mask=layer.getchannel("A"))
        pixels[rows] = np.asarray(strip if strip.mode == mode else strip.convert(mode))
    return pixels


def _array_pixels(array: np.ndarray) -> np.ndarray:
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or not 1 <= channels <= 4 or array.dtype.kind not in "buif":
        raise InputError(
            f"an image is an array of numbers, rows by columns with up to 4 channels, not {array.dtype} {array.shape}"
        )
    check_size(array.shape[1], array.shape[0])
    if channels in (2, 4):
        layers = np.dstack([eight_bits(array[..., :-1]), eight_bits(array[..., -1])])
        return _image_pixels(Image.fromarray(layers))
    return eight_bits(array)


def _range_used(array: np.ndarray) -> tuple[float, float]:
    """The value of black, and the span from there to white."""
    finite = (np.nan_to_num(array[rows], posinf=0, neginf=0) for rows in _strips(*array.shape[:2]))
    extremes = [float(value) for strip in finite for value in (strip.min(), strip.max())]
    black = min(0, *extremes)
    span = max(extremes) - black
    bits = max(8, 2 * math.ceil(int(span).bit_length() / 2))
    return black, 1 if span < 2 else 2**bits - 1
