"""A page as it now stands: its PAGE file, with the workspace's corrections applied."""

from functools import cache, partial
from typing import Any

import numpy as np
from ocrd_models.ocrd_page import PageType, PcGtsType

from ...layout import Line, Region
from ..corrections import Correction, corrections_in, texts_in
from ..orientation import orientation_of
from ..read.classified import find_image
from ..read.document import read_page
from ..read.image import open_view
from ..workspace import PageFile
from . import apply_corrections
from .texts import apply_texts


def read_current(file: PageFile) -> PcGtsType:
    pcgts = read_page(file.workspace / file.path, quiet=True)
    correct_page(pcgts.Page, file)
    return pcgts


def correct_page(page: PageType, file: PageFile) -> list[Correction]:
    """In place. Returns the corrections that found no segment."""
    if not file.said:
        return []
    left = apply_corrections(page, corrections_in(file.said), file.said["checked"], partial(_lines_in, page, file))
    return left + apply_texts(page, texts_in(file.said))


def _lines_in(page: PageType, file: PageFile, outline: np.ndarray) -> list[Line]:
    view = open_view(page, file.workspace / find_image(file, page))
    view = view.cut(np.array([(0, 0), view.pixels.shape[1::-1]]), orientation_of(page, view.turn))
    found = _method()(view.pixels, regions=view.enter([Region(outline, "drawn")]), with_words=False)
    return view.leave(found.regions)[0].lines


@cache
def _method() -> Any:
    """It is slow to import, and only a drawn note needs it."""
    from ...model.store import load_model
    from ...pipeline import analyse

    return partial(analyse, model=load_model(None))
