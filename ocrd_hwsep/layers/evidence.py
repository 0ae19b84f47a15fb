"""What is known of a page's ink before any of it is given to the pen."""

from itertools import compress

import cv2
import numpy as np

from ..arrays.raster import morph, weighted_quantile
from ..clean.scan import Scan
from .glyphs import find_type
from .strokes import Pieces, grown
from .zones import Zone, union

KNOWN, CRISP = 0.6, 0.8  # shares of a line's undisturbed ink that glyphs account for
REGULAR = 0.7  # share of the page's undisturbed print that must be whole glyphs, for any line to be crisp


class Evidence:
    """Boolean masks of the page. `unit`, the height of a small printed letter, is the measure of all lengths.

    `in_print`, `in_hand` and `in_doubt` are the areas of the labels. `band` holds the printed rows and `core` their
    middle, `clean` the glyphs that stand alone, and `found` those inside larger components. In lines of `unknown_type`,
    such as headings, a strange shape means nothing; in lines of `crisp_type` it is the sign of a pen even without a
    label.
    """

    def __init__(self, scan: Scan, zones: list[Zone]) -> None:
        self.scan, self.zones, self.ink, self.parts = scan, zones, scan.ink, Pieces(scan.ink)
        self.print_lines = [zone for zone in zones if zone.route == "print"]
        self.in_print, self.in_hand = (union(zones, route, self.ink.shape) for route in ("print", "hand"))
        self.in_doubt = union(zones, None, self.ink.shape) & ~self.in_print & ~self.in_hand
        self._find_type()
        self._judge_lines()
        long = 10 * self.unit
        rules = morph(self.ink, cv2.MORPH_OPEN, long, 1) | morph(self.ink, cv2.MORPH_OPEN, 1, long)
        self.rules = grown(rules, 1) & self.ink & ~self.band

    def lines(self, chosen: list[bool]) -> np.ndarray:
        """The area of some of the printed lines."""
        return union(list(compress(self.print_lines, chosen)), "print", self.ink.shape)

    def _find_type(self) -> None:
        parts = self.parts
        letters = (parts.share(self.in_print) > 0.8) & (parts.share(self.in_hand) < 0.5)
        heights = parts.height[letters & (parts.height > 4)]
        self.unit = self.scan.text_height
        if len(heights):
            self.unit = min(float(np.quantile(heights[heights > 0.6 * np.median(heights)], 0.3)), 2 * self.unit)
        letters &= parts.height <= 2.6 * self.unit
        self.letters = parts[letters]
        black = np.quantile(self.scan.dark[self.letters], 0.7) if letters.any() else 255
        soft = np.minimum(self.scan.dark / np.float32(max(black, 1)), np.float32(1))
        self.band, self.core, self.clean, self.found = find_type(soft, parts.labels, parts.stats, letters, self.unit)
        self.glyphs = (grown(self.found, 1) & self.ink) | self.clean
        self.rows = grown(self.band, 0.12 * self.unit)

    def _judge_lines(self) -> None:
        parts = self.parts
        undisturbed = parts[(parts.share(self.rows) > 0.98) & (parts.width < 6 * self.unit)] & self.in_print
        fits = [self._fit(line, undisturbed) for line in self.print_lines]
        regular = bool(np.count_nonzero(undisturbed & self.clean) > REGULAR * np.count_nonzero(undisturbed))
        self.unknown_type = self.lines([fit < KNOWN for fit in fits])
        self.crisp_type = self.lines([regular and fit > CRISP for fit in fits]) & ~self.unknown_type

    def _fit(self, line: Zone, undisturbed: np.ndarray) -> float:
        """The share of a line's undisturbed ink that is glyphs; 0 if it is not set in the page's main size."""
        clean = line.mask & self.clean[line.window]
        letters = np.unique(self.parts.labels[line.window][clean])
        if len(letters) < 3 or self.band[line.window][clean].mean() < 0.9:
            return 0
        # By area, so that accents do not pass for small letters.
        if not 0.75 < weighted_quantile(self.parts.height[letters], self.parts.area[letters], 0.2) / self.unit < 1.2:
            return 0
        accounted = self.glyphs[line.window][undisturbed[line.window] & line.mask]
        return float(accounted.mean()) if len(accounted) else 0
