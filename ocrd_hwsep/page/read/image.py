"""The pixels that a page's coordinates refer to."""

from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page import PageType

from ...errors import InputError
from ...images.load import CLOCKWISE_TURN, as_pixels, count_frames, exif_orientation, open_image, upright
from ..view import View
from ..xmlfile import LOG

SIZE_TOLERANCE = 2  # pixels; tools round differently


def open_view(page: PageType, path: str | Path) -> View:
    """The page's original image. A page of unknown size learns it here."""
    pixels, turn = load_pixels(path, page.imageWidth, page.imageHeight)
    if not (page.imageWidth and page.imageHeight):
        page.imageHeight, page.imageWidth = pixels.shape[:2]
        if turn and page.orientation is None:
            page.orientation = turn  # so that later steps read it upright too
    return View(pixels, turn=turn)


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
