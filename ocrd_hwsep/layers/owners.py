"""Deciding for each pixel of ink whether it is print, handwriting, or stays with both."""

import cv2
import numpy as np

from ..clean.ink import prepare
from ..clean.scan import Scan
from ..layout import Layout
from ..raster import morph
from .colour import colour_odds
from .glyphs import find_type
from .paint import Layers
from .strokes import Pieces, crossings, follow, grown, touching
from .zones import Zone, union, zones_of

CERTAIN = 2.0  # log odds from which a colour decides
LAST_INK = 0.15  # share of a line's ink that must be left to it; with less, its label was wrong and it keeps all


def separate(image: np.ndarray, layout: Layout) -> Layers:
    """Take a uint8 grey or RGB image apart, given its labelled layout."""
    scan = prepare(image)
    zones = zones_of(layout, scan.scale, scan.ink.shape)
    printed, written = _Page(scan, zones).owners()
    for zone in zones:  # a recogniser must not be given a line that is painted over
        foreign = {"print": written, "hand": printed}.get(zone.route or "")
        if foreign is not None and zone.count(foreign) > (1 - LAST_INK) * zone.count(scan.ink):
            foreign[zone.window] &= ~zone.mask
    return Layers(image, scan.ink & ~written, scan.ink & ~printed, scan.text_height)


class _Page:
    """The evidence on one page. Images are boolean masks, and lengths are in heights of a printed letter."""

    def __init__(self, scan: Scan, zones: list[Zone]) -> None:
        self.scan, self.ink, self.parts = scan, scan.ink, Pieces(scan.ink)
        self.print_lines = [zone for zone in zones if zone.route == "print"]
        self.in_print, self.in_hand, unlabelled = (union(zones, kind, self.ink.shape) for kind in ("print", "hand", None))
        self.in_doubt = unlabelled & ~self.in_print & ~self.in_hand

        letters = (self.parts.share(self.in_print) > 0.8) & (self.parts.share(self.in_hand) < 0.5)
        heights = self.parts.height[letters & (self.parts.height > 4)]
        self.unit = np.quantile(heights[heights > 0.6 * np.median(heights)], 0.3) if len(heights) else scan.text_height
        letters &= self.parts.height <= 2.6 * self.unit
        self.letters = self.parts[letters]
        black = np.quantile(scan.dark[self.letters], 0.7) if letters.any() else 255
        soft = np.minimum(scan.dark / np.float32(max(black, 1)), np.float32(1))
        self.type = find_type(soft, self.parts.labels, self.parts.stats, letters, self.unit)

        # In a line whose type is not known, such as a heading, a strange shape is no sign of a pen.
        glyphs = self.type.clean | self.type.found
        self.unknown_type = self._lines_where(lambda line: not self.type.regular or line.count(glyphs) < 0.2 * line.count(self.ink))
        long = 10 * self.unit
        rules = morph(self.ink, cv2.MORPH_OPEN, long, 1) | morph(self.ink, cv2.MORPH_OPEN, 1, long)
        self.rules = grown(rules, 1) & self.ink & ~self.type.band

    def owners(self) -> tuple[np.ndarray, np.ndarray]:
        """The ink that is only print, and the ink that is only handwriting."""
        ink, found, clean = self.ink, self.type.found, self.type.clean
        near_print = grown(self.in_print | self.type.band, 0.3 * self.unit)
        strokes = self._strokes()
        pen_coloured, print_coloured = self._colours(strokes)
        print_coloured &= near_print

        stamps = Pieces(found)
        found = stamps[stamps.share(pen_coloured) < 0.7]  # a broad pen has room for a thin glyph
        strokes |= grown(strokes, 1) & ink & ~clean & ~self.unknown_type
        pen = (strokes & ~print_coloured) | pen_coloured
        written = pen & ~found

        untouched = self.parts[self.parts.count(written) == 0]
        printed = (grown(clean | found, 1) & ink) | print_coloured | (untouched & near_print & ~self.in_hand)
        printed |= ink & self.unknown_type & ~self.in_hand
        printed &= ~(pen | crossings(pen, ink, 0.7 * self.unit) | self.rules)
        return printed & ~self.in_doubt, written & ~self.in_doubt

    def _strokes(self) -> np.ndarray:
        """The ink that is handwriting by its place and its shape."""
        unit, band = self.unit, self.type.band
        if not self.type.regular:
            band = band & self.in_print
        labelled = self.ink & self.in_hand & ~self.in_print & ~band & ~self.rules
        rest = Pieces(self.ink & ~grown(self.type.found, 1) & ~self.type.clean & ~self.unknown_type & ~self.rules)
        # Print keeps to its rows, and its letters do not run into each other.
        astray = (rest.count(~grown(band, 0.15 * unit)) > 0.04 * unit**2) & (rest.stroke_width() < 0.5 * unit)
        sprawling = (rest.width > 3 * unit) & (rest.stroke_width() < 0.5 * unit)
        collided = self.parts[self.parts.count(self.type.found) > 0.25 * unit**2]
        large = np.maximum(rest.width, rest.height) > 1.8 * unit
        seeds = (astray | sprawling) & (rest.share(self.in_hand) > 0.5)
        seeds |= (rest.count(labelled) > 0.02 * unit**2) | (astray & large & (rest.count(collided) > 0))
        # The other letters of a written word need not touch the print.
        candidates = rest[(astray | sprawling) & (rest.count(band | self.in_print) > 0)]
        seeds = rest[seeds]
        seeds |= candidates & touching(grown(candidates | seeds, 1.5 * unit), seeds)
        return labelled | follow(seeds, rest.mask & (band | self.in_print | self.in_hand), self.ink, 0.5 * unit)

    def _colours(self, strokes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The ink that has a colour which only the pen has, and that which only the print has."""
        unit, parts, type_ = self.unit, self.parts, self.type
        scrawls = (parts.width > 3 * unit) & (parts.height > 2.6 * unit) & (parts.stroke_width() < 0.4 * unit)
        scrawls = parts[scrawls & (parts.share(self.in_print) > 0.2)] & ~self.rules & ~type_.band
        samples = (strokes & ~type_.band) | scrawls
        odds = colour_odds(self.scan, (self.letters | type_.clean | type_.found) & ~strokes, samples)
        pen = (odds > CERTAIN) & ~type_.clean
        pen &= ~self._lines_where(lambda line: line.count(pen) > 0.6 * line.count(self.ink))  # printed in that colour
        blots = Pieces(pen)
        pen = blots[blots.area > 0.03 * unit**2]
        pen &= touching(grown(pen | strokes, 1.5 * unit), strokes | scrawls)
        return pen, (odds < -CERTAIN) & ~scrawls | (odds < -2 * CERTAIN)

    def _lines_where(self, holds) -> np.ndarray:
        return union([line for line in self.print_lines if holds(line)], "print", self.ink.shape)
