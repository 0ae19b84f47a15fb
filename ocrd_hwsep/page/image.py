"""The pixels that a page's coordinates refer to."""

from pathlib import Path

import numpy as np

from ..clean.load import as_pixels, count_frames, exif_orientation, open_image, upright
from ..errors import InputError
from .xmlfile import LOG

SIZE_TOLERANCE = 2  # pixels; tools round differently
CLOCKWISE_TURN = {3: 180, 4: 180, 5: 90, 6: 90, 7: -90, 8: -90}  # that makes each EXIF orientation upright


def load_pixels(path: str | Path, width: int, height: int) -> tuple[np.ndarray, int]:
    """The image, checked against the declared size (0 if unknown), and the turn in degrees that its EXIF asks for."""
    image = open_image(path)
    if (frames := count_frames(path)) > 1:
        LOG.warning("%s holds %d pages, but only the first is read. Add one file a page", path, frames)
    turn = CLOCKWISE_TURN.get(exif_orientation(image), 0)

    def fits(size: tuple[int, ...]) -> bool:
        return max(abs(size[0] - width), abs(size[1] - height)) <= SIZE_TOLERANCE

    if width and height and not fits(image.size):
        if abs(turn) != 90 or not fits(image.size[::-1]):
            raise InputError(
                f"{path}: the image has {image.width} x {image.height} pixels, "
                f"but its annotation declares a size of {width} x {height}"
            )
        image, turn = upright(image), 0  # annotated in a viewer that obeys EXIF
    return as_pixels(image), turn
