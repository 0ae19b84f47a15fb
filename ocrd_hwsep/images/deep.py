"""JPEG 2000, PNG and PNM whose samples Pillow would spoil on the way to 8 bits."""

from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from .pixels import as_pixels, eight_bits


def decode_deep(image: Any, path: str | Path) -> Image.Image | None:
    """The pixels of an image that is open but not loaded; None if Pillow reads them right."""
    if image.format == "JPEG2000":
        decoded = _jpeg2000(image.mode, Path(path).read_bytes())
    elif image.format in ("PNG", "PPM") and image.mode in ("RGB", "RGBA") and _has_16_bits(image):
        decoded = _low_bits_too(image, path)
    else:
        return None
    if decoded:
        decoded.info = image.info
    return decoded


def _jpeg2000(mode: str, data: bytes) -> Image.Image | None:
    """Pillow shifts any depth to 8 bits, so that white overflows to black, or stays grey."""
    depth = data[42] if data.startswith(b"\xff\x4f") else data[data.index(b"ihdr") + 14]
    bits = depth % 128 + 1
    if bits == 8 or mode in ("P", "PA"):
        return None
    from imagecodecs import jpeg2k_decode

    samples = jpeg2k_decode(data)
    if mode == "CMYK":
        return Image.frombytes(mode, samples.shape[1::-1], eight_bits(samples, bits).tobytes())
    return Image.fromarray(as_pixels(eight_bits(samples, bits) if bits < 8 else samples))


def _has_16_bits(image: Any) -> bool:
    layout = image.tile[0].args
    return layout[-1] == 65535 or ";16" in layout


def _low_bits_too(image: Any, path: str | Path) -> Image.Image | None:
    """Pillow keeps only the high byte, which is nearly empty if the scanner gave 12 bits."""
    if max(high for _, high in image.getextrema()[:3]) > 64:
        return None
    samples = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    return None if samples is None else Image.fromarray(as_pixels(samples[..., [2, 1, 0, 3][: samples.shape[2]]]))
