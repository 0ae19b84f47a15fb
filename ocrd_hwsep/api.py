"""The Python entry point. It imports late, so that importing any one module of the package does not load them all."""

from collections.abc import Iterable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .layout import Layout

if TYPE_CHECKING:
    from .images.sources import ImageSource, Picture

ModelFile = str | PathLike[str] | None


def classify(image: "ImageSource", model: ModelFile = None, *, page: int = 0) -> Layout:
    """Find and label the regions, lines and words of a page.

    `image` is a path, bytes, a binary file, a PIL image, or a grey or RGB array. `page` counts a file's pages from 0.
    `model` is a model file, by default the bundled one. Polygons are in the pixels of the image as it is stored.
    Unusable input raises `InputError`.
    """
    from .images.sources import page_of

    return _layout(_loaded(model), page_of(image, page))


def classify_pages(source: "ImageSource | Iterable[ImageSource]", model: ModelFile = None) -> Iterator[Layout]:
    """A layout for each page of a file, of a folder at any depth, or of an iterable of what `classify` takes.

    A page is read when its layout is asked for, and let go before the next.
    """
    from .images.sources import pages_of

    loaded = _loaded(model)
    for each in _sources(source):
        yield from map(partial(_layout, loaded), pages_of(each))


def _sources(source: Any) -> Iterator[Any]:
    from .images.folders import natural, walk
    from .images.sources import is_source

    if isinstance(source, str | PathLike) and Path(source).is_dir():
        failures: list[str] = []
        files = sorted(walk(Path(source), failures, set()), key=natural)
        if failures or not files:
            raise InputError(failures[0] if failures else f"{source}: the folder holds no images or PDF files")
        yield from files
    elif isinstance(source, Iterable) and not is_source(source):
        for each in source:
            yield from _sources(each)
    else:
        yield source


def _loaded(model: ModelFile) -> Any:
    from .model.store import load_model

    return load_model(None if model is None else Path(model))


def _layout(model: Any, picture: "Picture") -> Layout:
    from .images.load import as_pixels, as_stored, upright
    from .pipeline import analyse

    if isinstance(picture, np.ndarray):
        return analyse(as_pixels(picture), model)
    return as_stored(analyse(as_pixels(upright(picture)), model), picture)
