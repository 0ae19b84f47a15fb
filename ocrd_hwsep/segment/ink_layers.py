"""Sorting a page's ink by the map: the main text, the other kind of writing, headlines, and text that is not level."""

from itertools import islice

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.raster import morph
from ..clean.height import text_height
from ..clean.scan import Scan
from ..pagemap.graph import HAND, PRINT
from .sizes import LARGE

MAIN, OTHER_KIND, HEADLINE, UPWARD, DOWNWARD, OBLIQUE = range(6)
SURE = 0.62
OBLIQUE_DEGREES = 25  # from either axis
MOST_LARGE = 250  # letters of headlines that are looked at


def layers(scan: Scan, marks: Components, cell: np.ndarray, component: np.ndarray) -> np.ndarray:
    """The layer of each pixel of ink. A component stays whole, unless it is print and handwriting that touch."""
    assert scan.map
    kinds, area = scan.map.kinds, marks.stats[:, 4].clip(1)
    printed, written = kinds[PRINT].take(cell), kinds[HAND].take(cell)
    main, other = (printed, written) if printed.sum() >= written.sum() else (written, printed)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(component, values, len(area)) / area

    # A doubtful letter goes with the rest of its line, and far from the main text with the other kind.
    reach = int(6 * scan.text_height * scan.cells) | 1
    along = cv2.blur(kinds[HAND] - kinds[PRINT], (reach, 1)).take(cell)
    lead = mean(other - main + (along if other is written else -along))
    surely_main = kinds[HAND if main is written else PRINT] > 0.85
    apart = mean(morph(surely_main, cv2.MORPH_DILATE, reach / 2, reach / 2).take(cell)) < 0.5
    layer = np.where(((lead > 0) | apart) & (mean(other) > 0.2), OTHER_KIND, MAIN)
    large = large_type(marks.stats, mean(printed) > np.maximum(2 * mean(written), 0.25), scan.text_height)
    layer[headlines(marks.stats, large, layer == MAIN)] = HEADLINE
    for number, cells in (sideways(scan) | oblique(scan)).items():
        layer[mean(cells.take(cell)) > 0.5] = number
    crossed = (np.minimum(mean(main > SURE), mean(other > SURE)) > 0.12) & (area > 0.7 * scan.text_height**2)
    crossed &= layer <= OTHER_KIND
    return np.where(crossed[component], np.where(other > main, OTHER_KIND, MAIN), layer[component])


def sideways(scan: Scan) -> dict[int, np.ndarray]:
    """The cells whose writing runs up the page, and down. The cells of one zone agree on which."""
    assert scan.map
    (_, up, _, down), side = scan.map.turns, int(3 * scan.text_height * scan.cells) | 1
    writing = cv2.blur(scan.map.writing, (side, side)) + 0.02
    if not (turned := cv2.blur((up + down) * scan.map.writing, (side, side)) / writing > SURE).any():
        return {}
    zone = Components(morph(turned, cv2.MORPH_DILATE, side / 3, 2 * side)).labels()
    upward = np.bincount(zone[turned], ((up - down) * writing)[turned], zone.max() + 1)[zone] > 0
    return {UPWARD: turned & upward, DOWNWARD: turned & ~upward}


def oblique(scan: Scan) -> dict[int, np.ndarray]:
    """The cells of lone lines that run neither along the page nor up it. There the map is least sure of all else."""
    assert scan.map
    unit = scan.text_height * scan.cells
    zones = Components(morph(scan.map.writing > 0.3, cv2.MORPH_DILATE, 1.5 * unit, 1.5 * unit))
    width, tall, area = zones.stats[:, 2:].T
    chosen = (np.minimum(width, tall) > 4 * unit) & (area < 0.6 * width * tall)
    rows, columns, zone = zones.pixels(chosen)
    for number in np.flatnonzero(chosen[1:]) + 1:
        (across, along), axes = np.linalg.eigh(np.cov(columns[zone == number], rows[zone == number]))
        chosen[number] = along > 3.5**2 * across and np.abs(axes[:, 1]).min() > np.sin(np.radians(OBLIQUE_DEGREES))
    return {OBLIQUE: zones.mask(chosen)} if chosen[1:].any() else {}


def large_type(stats: np.ndarray, printed: np.ndarray, page_height: float) -> np.ndarray:
    """Which components are far larger than the usual type; or than the small, where no size is usual."""
    printed[0] = True
    usual, small = (text_height(stats[printed], share) or page_height for share in (0.5, 0.15))
    printed[0] = False
    on_title = printed & (stats[:, 3] > LARGE * max(small, 0.3 * usual))
    return (
        on_title
        if usual > 1.8 * small and on_title.sum() < MOST_LARGE
        else printed & (stats[:, 3] > LARGE * page_height)
    )


def headlines(stats: np.ndarray, large: np.ndarray, main: np.ndarray) -> np.ndarray:
    """The large letters; on their baseline those alike or close by; and what of the main kind stands between two."""
    x, y, width, tall, _ = stats.T
    middle, level, letters = x + width / 2, y + tall / 2, large.copy()
    before, after = np.zeros((2, len(large)), bool)
    waiting = np.flatnonzero(large).tolist()
    for n in islice(waiting, MOST_LARGE):  # it grows meanwhile
        apart = np.abs(middle - middle[n]) - (width + width[n]) / 2
        in_row = (np.abs(level - level[n]) < 0.55 * tall[n]) & (apart < 2 * tall[n])
        near, standing = in_row & (tall < 1.3 * tall[n]), np.abs(y + tall - y[n] - tall[n]) < 0.08 * tall[n] + 1
        in_word = in_row & (apart < 0.7 * tall[n]) & (tall > 0.5 * tall[n]) & (tall < 2 * tall[n]) & main
        alike = ((near & (tall > 0.8 * tall[n])) | in_word) & standing & ~letters
        waiting += np.flatnonzero(alike).tolist()
        letters |= alike
        before |= near & (middle >= x[n])
        after |= near & (middle <= x[n] + width[n])
    return letters | (before & after & main)
