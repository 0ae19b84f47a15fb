"""The Python entry point."""

from os import PathLike
from pathlib import Path

import numpy as np
from PIL import Image

from .layout import Layout


def classify(image: str | PathLike[str] | Image.Image | np.ndarray, model: str | PathLike[str] | None = None) -> Layout:
    """Find and label the regions, lines and words of a page.

    `image` is a path, a PIL image, or a grey or RGB array. `model` is a model file, by default the bundled one.
    Polygons are in the pixels of the image as it is stored. Unusable input raises `InputError`.
    """
    # Imported here, so that importing any one module of the package does not load them all.
    from .images.load import as_pixels, as_stored, open_image, upright
    from .model.store import load_model
    from .pipeline import analyse

    loaded = load_model(None if model is None else Path(model))
    if isinstance(image, np.ndarray):
        return analyse(as_pixels(image), loaded)
    picture = image if isinstance(image, Image.Image) else open_image(Path(image))
    return as_stored(analyse(as_pixels(upright(picture)), loaded), picture)
