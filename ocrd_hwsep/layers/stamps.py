"""The ink of stamps, as far as its colour tells it from the print."""

import cv2
import numpy as np

from ..clean.ink import darkness
from ..clean.scan import Scan
from .strokes import Pieces
from .zones import Zone, union

LEAST_ANGLE = 8  # degrees between two colours, for them to be told apart
FEWEST = 0.5  # square text heights of ink from which a colour can be learned
PALEST = 25  # darkness, of 255, down to which a stamp is painted over
SPECK = 0.1  # square text heights
MISTAKEN = 0.04  # share of the print elsewhere that may pass for a stamp's colour
SAME_COLOUR = 0.7  # share of a blot or a line from which all of it has the stamp's colour


def stamp_ink(scan: Scan, zones: list[Zone], stamps: list[Zone]) -> np.ndarray:
    """The pixels that hold a stamp's ink, and no print beneath it."""
    stamped = np.zeros(scan.ink.shape, bool)
    if scan.colour is None or not stamps:
        return stamped
    marked, fewest = scan.ink | (scan.dark > PALEST), FEWEST * scan.text_height**2
    absorbed = [darkness(channel, 1.5 * scan.text_height)[marked] for channel in cv2.split(scan.colour)]
    density = -np.log1p(np.column_stack(absorbed) / np.float32(-256))  # which adds up where inks lie on each other
    in_print = union(zones, "print", marked.shape)
    clear_print = (scan.ink & in_print & ~union(stamps, "stamp", marked.shape))[marked]
    printed, spread = np.full(3, 1.5), 0.0  # black, unless the page shows otherwise
    if clear_print.sum() > fewest:
        printed = np.median(density[clear_print], axis=0)
        spread = np.median(_angles(density[clear_print], printed))
    off_print = _angles(density, printed)
    unwritten = (scan.ink & ~union(zones, "hand", marked.shape))[marked]
    for stamp in stamps:
        inside = union([stamp], "stamp", marked.shape)
        sample = inside[marked] & unwritten & (off_print > max(LEAST_ANGLE, 3 * spread))
        if sample.sum() < max(fewest, 0.15 * np.count_nonzero(inside[marked] & unwritten)):
            continue
        colour = np.median(density[sample], axis=0)
        tinted, light = np.zeros_like(marked), np.zeros_like(marked)
        tinted[marked] = _angles(density, colour) < off_print
        # Print shows through a stamp in the channel that the stamp lets pass.
        channel = np.argmin(colour / (printed + 0.01))
        light[marked] = density[:, channel] < (colour[channel] + printed[channel]) / 2
        if np.count_nonzero((tinted & light)[marked] & clear_print) > MISTAKEN * max(clear_print.sum(), fewest):
            continue
        rest = Pieces(scan.ink & inside & ~(tinted & light))
        specks = (rest.area < SPECK * scan.text_height**2) & (rest.count(in_print) == 0)
        own = (tinted & light) | rest[specks | (rest.share(tinted) > SAME_COLOUR)]  # where it was pressed hardest
        tinted &= scan.ink
        for line in zones:  # a recogniser must not be given a line that is painted over
            if line.route == "print" and line.count(tinted) > SAME_COLOUR * line.count(scan.ink):
                inside[line.window] &= ~line.mask
        stamped |= own & inside
    return stamped


def _angles(densities: np.ndarray, colour: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(densities, axis=1) * np.linalg.norm(colour)
    return np.degrees(np.arccos((densities @ colour / np.maximum(lengths, 1e-9)).clip(-1, 1)))
