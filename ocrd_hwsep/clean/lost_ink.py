"""Writing that one threshold for the page loses, and the map sees: pencil, white on dark, and very heavy type."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.patch import Patch
from ..arrays.raster import morph, quantile
from ..pagemap.graph import HAND, PRINT
from .ink import binarise, darkness
from .scan import Scan

FAINTEST_PENCIL, FAINT = 9, 130  # darkness, of 255
FEWEST_CELLS = 6


def zones(scan: Scan, cells: np.ndarray) -> Iterator[Patch]:
    """Each connected part of a mask of cells, in working pixels."""
    found = Components(cells)
    labels = found.labels() if len(found) else cells
    for number, (x, y, width, tall, area) in enumerate(found.stats.tolist()):
        left, top = round(x / scan.cells), round(y / scan.cells)
        room = scan.ink[top : round((y + tall) / scan.cells), left : round((x + width) / scan.cells)]
        if number and area >= FEWEST_CELLS and room.size:
            own = np.uint8(labels[y : y + tall, x : x + width] == number)
            yield Patch(left, top, cv2.resize(own, room.shape[::-1], interpolation=cv2.INTER_NEAREST).view(bool))


def with_faint_hands(scan: Scan) -> Scan:
    """Each patch of handwriting has a threshold of its own, if the page's leaves much of it out."""
    assert scan.map
    if not (likely := scan.map.kinds[HAND] > 0.5).any():
        return scan
    reach = 8 * scan.text_height * scan.cells
    by_hand = (scan.map.kinds[HAND] > 0.3) & morph(likely, cv2.MORPH_DILATE, reach, reach)
    for zone in zones(scan, morph(by_hand, cv2.MORPH_DILATE, 3, 3) & (scan.map.kinds[PRINT] < 0.4)):
        dark, ink = scan.dark[zone.window], scan.ink[zone.window]
        sample = dark[zone.mask][::3]
        paper, strokes = quantile(sample, 0.4), quantile(sample, 0.985)
        own = zone.mask & (dark > max(FAINTEST_PENCIL, paper + 0.5 * (strokes - paper)))
        if strokes < FAINT and np.count_nonzero(own & ink) < 0.85 * np.count_nonzero(own):
            ink |= zone.mask & (cv2.blur(dark, (3, 3)) > max(FAINTEST_PENCIL, paper + 0.38 * (strokes - paper)))
    return scan


def shaded(scan: Scan) -> np.ndarray:
    """The cells that are far darker than the paper."""
    assert scan.map
    light = scan.map.seen[..., 0]
    return light < 0.6 * quantile(light[::3, ::3], 0.8)


def with_bands_reversed(scan: Scan) -> Scan:
    """Where print stands light on a dark field, that field is turned into dark on light."""
    assert scan.map
    unit, dark = scan.text_height * scan.cells, shaded(scan)
    printed = scan.map.kinds[PRINT] > 0.4
    grounds = morph(dark, cv2.MORPH_OPEN, 5 * unit, 1)
    if not (morph(grounds, cv2.MORPH_DILATE, 1, 2 * unit) & printed).any():
        return scan
    fields = morph(morph(dark, cv2.MORPH_CLOSE, 1.2 * unit, 1.2 * unit), cv2.MORPH_OPEN, 5 * unit, 1.5 * unit)
    if not (fields & printed).any():
        return scan
    under_print = scan.on_pixels(printed)
    for zone in zones(scan, fields):
        grey, text = scan.grey[zone.window], under_print[zone.window] & zone.mask
        if np.count_nonzero(text) < 2 * scan.text_height**2 or not is_light_on_dark(grey, text, zone.mask):
            continue
        inner = morph(np.pad(zone.mask, 1), cv2.MORPH_ERODE, 2 / scan.cells, 2 / scan.cells)[1:-1, 1:-1]
        turned = np.where(inner, 255 - grey, 255 - np.uint8(quantile(grey[zone.mask][::5], 0.3)))
        own = darkness(turned, 3 * scan.text_height)
        around = morph(zone.mask, cv2.MORPH_DILATE, 4 / scan.cells, 4 / scan.cells)
        scan = replace(scan, grey=scan.grey.copy())  # it may be the caller's image
        for layer, new in (scan.grey, turned), (scan.dark, own), (scan.ink, binarise(own, scan.text_height)):
            layer[zone.window][around] = new[around]
    return scan


def is_light_on_dark(grey: np.ndarray, text: np.ndarray, field: np.ndarray) -> bool:
    """Whether a field's light parts are many shapes in one dark ground. In bold type it is the reverse."""
    low, middle, high = (quantile(grey[field][::3], share) for share in (0.03, 0.5, 0.99))
    light = grey > (low + high) / 2
    shapes, ground = Components(light & field), Components(~light & field).stats[1:, 4]
    return (
        high - middle > 2 * (middle - low) + 30
        and len(shapes) >= 4
        and ground.max() > 0.8 * ground.sum()
        and light[text].mean() > 0.08
    )


def with_solid_type(scan: Scan, uncleaned: np.ndarray) -> Scan:
    """Give large letters back whole: their strokes pass for shade, or for rules."""
    assert scan.map
    marks, height = Components(uncleaned | (scan.grey < 0.5 * quantile(scan.grey[::9, ::9], 0.8))), scan.text_height
    width, tall, area = marks.stats[:, 2:].T
    rows, columns, letter = marks.pixels((tall > 2.3 * height) & (width < 2 * tall) & (area > 0.15 * width * tall))
    likely = np.bincount(letter, scan.map.kinds[PRINT].take(scan.cells_at(rows, columns)), len(area)) > 0.45 * area
    rows, columns = rows[likely[letter]], columns[likely[letter]]
    scan.ink[rows, columns] = True
    scan.dark[rows, columns] = np.maximum(scan.dark[rows, columns], 0.8 * (255 - scan.grey[rows, columns]))
    if scan.unwritten is not None:
        scan.unwritten[rows, columns] = False
    return scan
