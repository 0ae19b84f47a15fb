"""The default way to ink: the page map says where the text height is measured, and which ink is writing."""

from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import morph
from ..pagemap.graph import PICTURE, STAMP
from ..pagemap.map import PageMap, better_scale, on_pixels, survey
from ..pagemap.net import Net
from .dot_matrix import with_dots_joined
from .ink import binarised, measure, positive, to_grey, working_scale
from .lost_ink import with_bands_reversed, with_faint_hands, with_solid_type
from .rules import remove_rules
from .scan import Scan
from .screens import without_screens
from .stamps import without_stamps

UNLIKELY = 0.1  # a component that is less likely to be writing is left out; the trees judge the rest
POSSIBLE = 0.5  # and so is all that lies far from any cell that is so likely
LARGE = 3  # text heights: a larger component may be writing that touches something else
HUGE = (22_000_000, 12)  # a page is reduced to so many pixels, but not below this text height
FAR = 7  # text heights from all writing


def prepare_mapped(image: np.ndarray, net: Net, first_map: PageMap | None, bare: bool) -> Scan:
    """Like `prepare`. If the text is too small or too large for the first map, the page gets another.

    An image that comes with its `first_map` must be positive already.
    """
    image = image if first_map else positive(image)
    page_map = first_map or survey(image, net)
    if bare and cv2.blur(lettered(page_map), (3, 3)).max() <= POSSIBLE:  # no letter is as small as a cell
        return blank(page_map)
    grey = with_dots_joined(to_grey(image), page_map)
    usual, small = measure(grey, partial(under_writing, page_map))
    if scale := better_scale(page_map, usual, small):
        page_map = survey(image, net, scale)
        usual, small = measure(grey, partial(under_writing, page_map))

    def sieve(ink: np.ndarray, scale: float, height: float) -> np.ndarray:
        return without_screens(near_writing(page_map, ink, scale, height) if bare else ink)

    scale = min(working_scale(usual, small, grey.size), max((HUGE[0] / grey.size) ** 0.5, HUGE[1] / usual))
    scan = replace(binarised(grey, image if image.ndim == 3 else None, usual, scale, sieve), map=page_map)
    return with_faint_hands(with_bands_reversed(scan))


def blank(page_map: PageMap) -> Scan:
    """A page without writing needs no more pixels than its map has cells."""
    light = np.ascontiguousarray(page_map.seen[..., 0])
    nothing, height = np.zeros_like(light), max(4.0, max(light.shape) / 60)
    return Scan(light, nothing, nothing > 0, None, page_map.scale, height, map=page_map)


def lettered(page_map: PageMap) -> np.ndarray:
    """Print in a frame or in red can pass for a stamp, so that a doubtful stamp's ink is left to the trees."""
    return page_map.writing + 0.5 * page_map.kinds[STAMP]


def under_writing(page_map: PageMap, ink: np.ndarray, scale: float, height: float) -> np.ndarray:
    writing = morph(page_map.writing > 0.5, cv2.MORPH_DILATE, 3, 3)
    return without_screens(ink & on_pixels(writing, ink.shape, page_map.scale / scale))


def near_writing(page_map: PageMap, ink: np.ndarray, scale: float, height: float) -> np.ndarray:
    """Rules stay long enough to be known, and a picture's rim is judged later."""
    unit, possible = height * page_map.scale / scale, lettered(page_map) > POSSIBLE
    near = morph(possible, cv2.MORPH_DILATE, 2 * FAR * unit, 2 * FAR * unit)
    near &= (page_map.kinds[PICTURE] < 0.8) | morph(possible, cv2.MORPH_DILATE, 3 * unit, 3 * unit)
    return ink & on_pixels(near, ink.shape, page_map.scale / scale)


def clean(scan: Scan) -> Scan:
    """The cleaner `mapped`."""
    cleaned = with_solid_type(remove_rules(scan, partial(unwritten, scan)), scan.ink)
    return without_stamps(cleaned)


def unwritten(scan: Scan, marks: Components) -> tuple[np.ndarray, np.ndarray]:
    """Small components go or stay whole. Of large ones, what lies under writing stays."""
    assert scan.map
    rows, columns, component = marks.pixels()
    cell, (width, tall, area) = scan.cells_at(rows, columns), marks.stats[:, 2:].T
    likely = np.bincount(component, lettered(scan.map).take(cell), len(area)) / area.clip(1)
    large = (np.maximum(width, tall) > LARGE * scan.text_height) & (likely < 0.7)
    picture = scan.map.kinds[PICTURE]
    beside_writing = morph(lettered(scan.map) > np.maximum(0.35, picture), cv2.MORPH_DILATE, 3, 3)
    # The map may pass over a stop, or the first letter of a line.
    in_line = morph(scan.map.writing > 0.5, cv2.MORPH_DILATE, 2.5 * scan.text_height * scan.cells, 3).take(cell)
    pictured = np.bincount(component, picture.take(cell), len(area)) / area.clip(1)
    unlikely = (likely < np.maximum(UNLIKELY, 0.6 * pictured)) & (np.bincount(component, in_line, len(area)) < area / 2)
    gone = np.where(large[component], ~beside_writing.take(cell), unlikely[component])
    mask = np.zeros(marks.shape, bool)
    mask[rows[gone], columns[gone]] = True
    foreign = likely < 0.4
    foreign[0] = False
    return foreign, mask
