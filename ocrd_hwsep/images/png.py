"""Writing whole pages as PNG."""

import struct
import zlib
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

END_OF_HEADER = 33  # bytes
INCH = 0.0254  # metres


def save_png(image: Image.Image, path: Path, dpi: tuple[float, float] | None) -> None:
    """Pillow tries every filter on every row, and so takes nearly three times as long as OpenCV for a scan."""
    if image.mode not in ("L", "RGB"):
        image.save(path, "PNG", compress_level=3, dpi=dpi)
        return
    pixels = np.asarray(image)
    content = cv2.imencode(".png", pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR))[1].tobytes()
    path.write_bytes(content[:END_OF_HEADER] + (resolution_chunk(dpi) if dpi else b"") + content[END_OF_HEADER:])


def resolution_chunk(dpi: tuple[float, float]) -> bytes:
    chunk = b"pHYs" + struct.pack(">IIB", round(dpi[0] / INCH), round(dpi[1] / INCH), 1)
    return struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
