"""Deciding for each pixel of ink whether it is print, handwriting, or stays with both.

To paint over print costs text, and to leave a stroke costs little, so every doubt goes to "both".
"""

from dataclasses import replace

import cv2
import numpy as np

from ..arrays.raster import morph
from ..clean.ink import prepare
from ..clean.scan import Scan
from ..layout import Layout
from .colour import colour_odds
from .evidence import Evidence
from .paint import Layers
from .stamps import stamp_ink
from .strokes import Pieces, crossings, follow, grown, touching
from .zones import Zone, stamps_of, zones_of

CERTAIN = 2.0  # log odds from which a colour decides
FAINT = 40  # darkness, of 255
LAST_INK = 0.15  # share of a line's ink that must be left to it; with less, its label was wrong and it keeps all
WORD, PEN = 1.0, 9.0  # square letter heights of strange ink that show a written word, and a pen on the page


def separate(image: np.ndarray, layout: Layout) -> Layers:
    """Take a uint8 grey or RGB image apart, given its labelled layout."""
    scan = prepare(image)
    zones = zones_of(layout, scan.scale, scan.ink.shape)
    shapes = np.array([zone.mask.shape for zone in zones if zone.route == "print"]).reshape(-1, 2)
    if shapes[:, 0].sum() > 3 * shapes[:, 1].sum():  # the page lies on its side
        turned = Evidence(_transposed(scan), [Zone(z.route, z.window[::-1], z.mask.T) for z in zones])
        printed, written, buried = _owners(turned)
        printed, written, buried = printed.T.copy(), written.T.copy(), [outline[:, ::-1] for outline in buried]
    else:
        printed, written, buried = _owners(Evidence(scan, zones))
    rows = [np.rint(outline / scan.scale).astype(int).clip(0) for outline in buried]
    # Beside dark print, a pen's hairlines are too faint to count as ink.
    faint = (scan.dark > FAINT) & ~grown(scan.ink & ~written, 2) & ~grown(written, 1)
    faint &= grown(written, scan.text_height / 2)
    # A stamp stays with the handwriting, which may be written into it in a like colour.
    stamped = stamp_ink(scan, zones, stamps_of(layout, scan.scale, scan.ink.shape))
    return Layers(
        image, scan.ink & ~written & ~stamped, (scan.ink & ~printed) | faint | stamped, scan.text_height, rows
    )


def _transposed(scan: Scan) -> Scan:
    images = {name: getattr(scan, name) for name in ("grey", "dark", "ink", "colour")}
    return replace(scan, **{name: image.swapaxes(0, 1).copy() for name, image in images.items() if image is not None})


def _owners(page: Evidence) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    """The ink that is only print, the ink that is only handwriting, and the rows of print that no line holds."""
    ink, near_print = page.ink, grown(page.in_print | page.band, 0.3 * page.unit)
    strokes = _strokes(page)
    pen_coloured, print_coloured = _colours(page, strokes)
    print_coloured &= near_print

    stamps = Pieces(page.found)
    found = stamps[stamps.share(pen_coloured) < 0.7]  # a broad pen has room for a thin glyph
    strokes |= grown(strokes, 1) & ink & ~page.clean & ~page.unknown_type
    pen = (strokes & ~print_coloured) | pen_coloured
    written = pen & ~found

    untouched = page.parts[page.parts.count(written) == 0]
    printed = (grown(page.clean | found, 1) & ink) | print_coloured
    printed |= ((untouched & near_print) | (ink & page.unknown_type)) & ~page.in_hand
    printed &= ~(pen | crossings(pen, grown(ink, 1), page.unit) | page.rules)
    printed, written = printed & ~page.in_doubt, written & ~page.in_doubt
    for zone in page.zones:  # a recogniser must not be given a line that is painted over
        foreign = {"print": written, "hand": printed}.get(zone.route or "")
        if foreign is not None and zone.count(foreign) > (1 - LAST_INK) * zone.count(ink):
            foreign[zone.window] &= ~zone.mask
    return printed, written, _buried(page, page.clean | found, printed)


def _buried(page: Evidence, glyphs: np.ndarray, printed: np.ndarray) -> list[np.ndarray]:
    """The outlines of the stretches of printed rows that lie in handwritten lines, and in no printed one."""
    unit, letters = page.unit, Pieces(glyphs)
    lost = letters[(letters.share(page.in_print) < 0.5) & (letters.share(page.in_hand) > 0.5)] & page.core
    reach = 4 * unit  # over spaces, and letters that were not found
    stretches = Pieces(morph(lost, cv2.MORPH_DILATE, reach, unit) & page.core)
    outlines = []
    for index in np.flatnonzero(stretches.count(lost & printed) > 0.5 * unit**2):  # two or three letters
        left, top, width, height, _ = stretches.stats[index]
        pixels = stretches.labels[top : top + height, left : left + width] == index
        (x, y), sides, angle = cv2.minAreaRect(cv2.findNonZero(pixels.view(np.uint8)))
        size = [side - reach + 0.4 * unit if side == max(sides) else 2.3 * unit for side in sides]
        outlines.append(cv2.boxPoints(((x + left, y + top), size, angle)))
    return outlines


def _strokes(page: Evidence) -> np.ndarray:
    """The ink that is handwriting by its place and its shape."""
    unit, square = page.unit, page.unit**2
    # A printed row may go on into a line that is labelled handwritten.
    band = touching(page.band, page.in_print & ~page.unknown_type)
    labelled = page.ink & page.in_hand & ~page.in_print & ~band & ~page.rules
    rest = Pieces(page.ink & ~page.glyphs & ~page.unknown_type & ~page.rules)
    thin = rest.stroke_width() < 0.6 * unit
    odd = thin & ((rest.count(~page.rows) > 0.04 * square) | (rest.width > 2.5 * unit))
    seeds = rest[(odd & (rest.share(page.in_hand) > 0.5)) | (rest.count(labelled) > 0.02 * square)]
    seeds |= _collisions(page, rest[thin & (rest.area > 0.03 * square)])
    return labelled | follow(seeds, rest.mask & (page.crisp_type | page.in_hand), page.ink, 0.5 * unit)


def _collisions(page: Evidence, strange: np.ndarray) -> np.ndarray:
    """The strange ink that needs no label: print keeps to its rows, and nothing stands across its letters."""
    unit, square, parts = page.unit, page.unit**2, page.parts
    crisp = (parts.share(page.crisp_type) > 0.25) & (parts.height < 12 * unit)
    loose = crisp & (parts.count(strange & ~page.band) > 0.06 * square) & (parts.area > 0.12 * square)
    across = parts.count(strange & morph(page.found, cv2.MORPH_DILATE, 1, 2 * unit)) > 0.06 * square
    hit = crisp & across & (parts.count(page.found) > 0.15 * square) & (loose | (parts.width > 1.6 * unit))
    suspect = parts[hit | loose] & strange
    # One such mark may be a rare letter or a blot. A word leaves several side by side, and a pen several words.
    words = Pieces(morph(suspect, cv2.MORPH_DILATE, 2.5 * unit, 0.5 * unit))
    weight = words.count(suspect & parts[hit]) / square
    if weight[weight > WORD].sum() > PEN:
        return suspect & words[words.count(suspect) > 0.4 * square]
    return suspect & words[(weight > 0.4 * WORD) & (words.count(grown(page.in_hand, unit)) > 0)]


def _colours(page: Evidence, strokes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ink that has a colour which only the pen has, and the ink that has one which only the print has."""
    unit, parts = page.unit, page.parts
    # What sprawls over the print is a sample of the pen, even if its shape could not be followed.
    sprawls = (parts.width > 2.5 * unit) & (parts.height > 2 * unit) & (parts.stroke_width() < 0.4 * unit)
    scrawls = parts[sprawls & (parts.share(page.in_print) > 0.2)] & ~page.rules & ~page.band
    printed = (page.letters | page.clean | page.found) & ~strokes & ~scrawls
    odds, by_hue = colour_odds(page.scan, printed, (strokes & ~page.band) | scrawls)
    pen = (odds > CERTAIN) & ~page.clean
    printed_in_it = page.lines([line.count(pen) > 0.5 * line.count(page.ink) for line in page.print_lines])
    # Unknown type may be printed in the pen's colour. There, a stroke shows itself by crossing another colour.
    plain = parts[(parts.share(odds < -CERTAIN) < 0.05) & (parts.share(page.unknown_type & ~page.in_hand) > 0.9)]
    blots = Pieces(pen & ~plain & ~(printed_in_it & page.unknown_type))
    tinted = blots.share(by_hue > CERTAIN) > 0.4
    # Tone alone also differs between bold and light type, so it counts only along a stroke.
    toned = (blots.count(grown(strokes, 0.3 * unit)) > 0) & (blots.share(page.unknown_type & ~page.in_hand) < 0.5)
    pen = blots[(tinted | toned) & (blots.area > np.where(tinted, 0.01, 0.03) * unit**2)]
    return pen & touching(grown(pen | strokes, 3 * unit), strokes | scrawls), odds < -CERTAIN
