"""A classified page as people should see it: upright, with all that is known of its labels."""

from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np
from ocrd_models.ocrd_page import PageType

from ...errors import InputError
from ...layout import Layout
from .. import custom
from ..labels import is_uncertain, share
from ..regions import read_layout, text_segments
from ..view import View
from ..workspace import PageFile
from .document import read_page
from .image import open_view


class Shown(NamedTuple):
    image: str  # relative to the workspace
    view: View
    layout: Layout  # in the page's coordinates
    uncertain: dict[str, float]  # the confidence of each segment that was left without a label


def read_shown(file: PageFile) -> Shown:
    return show_file(file, read_page(file.workspace / file.path, quiet=True).Page)


def show_file(file: PageFile, page: PageType) -> Shown:
    image = find_image(file, page)
    view = open_view(page, file.workspace / image)
    return show(page, image, view, read_layout(page))


def find_image(file: PageFile, page: PageType) -> str:
    """The path of the page's image, relative to the workspace."""
    declared = page.imageFilename.removeprefix("file://")
    folder = file.path.rpartition("/")[0] or "."
    names = (declared, f"{folder}/{declared}", PureWindowsPath(declared).name, file.image)
    image = next((name for name in names if (file.workspace / name).is_file()), None)
    if image is None:
        raise InputError(f"{file}: its image {declared!r} was not found")
    return image


def show(page: PageType, image: str, view: View, layout: Layout) -> Shown:
    angle = page.orientation if page.orientation is not None and np.isfinite(page.orientation) else view.turn
    whole = np.array([(0, 0), view.pixels.shape[1::-1]])
    uncertain = {
        segment.id: share(custom.parse(segment.custom)["hwsep"].get("conf"), 0)
        for segment in text_segments(page)
        if is_uncertain(segment)
    }
    return Shown(image, view.cut(whole, 90 * round(angle / 90)), layout, uncertain)
