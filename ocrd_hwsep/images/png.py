"""Writing whole pages as PNG."""

import struct
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import Image

SIGNATURE = b"\x89PNG\r\n\x1a\n"
COLOUR_TYPES = {"L": 0, "RGB": 2}
UP = 2  # the filter that takes from each row the one above it
INCH = 0.0254  # metres


def save_png(image: Image.Image, path: Path, dpi: tuple[float, float] | None) -> None:
    """With one filter and libdeflate, a scan takes half as long as with OpenCV, and Pillow is slower still."""
    if image.mode not in COLOUR_TYPES:
        image.save(path, "PNG", compress_level=3, dpi=dpi)
        return
    rows = np.asarray(image).reshape(image.height, -1)
    filtered = np.empty((image.height, 1 + rows.shape[1]), np.uint8)
    filtered[:, 0], filtered[0, 1:] = UP, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    chunks = {b"IHDR": struct.pack(">IIBBBBB", *image.size, 8, COLOUR_TYPES[image.mode], 0, 0, 0)}
    if dpi:
        chunks[b"pHYs"] = struct.pack(">IIB", round(dpi[0] / INCH), round(dpi[1] / INCH), 1)
    chunks |= {b"IDAT": bytes(imagecodecs.deflate_encode(filtered.tobytes(), level=1)), b"IEND": b""}
    with path.open("wb") as file:
        file.write(SIGNATURE)
        for name, data in chunks.items():
            check = zlib.crc32(data, zlib.crc32(name))
            file.writelines([struct.pack(">I", len(data)), name, data, struct.pack(">I", check)])
