"""The ink of stamps, as far as its colour tells it from the print."""

import cv2
import numpy as np

from ..clean.ink import darkness
from ..clean.scan import Scan
from .zones import Zone, union

LEAST_ANGLE = 8  # degrees between two colours, for them to be told apart
FEWEST = 0.5  # square text heights of ink from which a colour can be learned
PALEST = 25  # darkness, of 255, down to which a stamp is painted over
SAME_COLOUR = 0.7  # share of a printed line's ink; with more in a stamp's colour, the line is left as it is


def stamp_ink(scan: Scan, zones: list[Zone], stamps: list[Zone]) -> np.ndarray:
    """The pixels that hold a stamp's ink, and no print beneath it."""
    stamped = np.zeros(scan.ink.shape, bool)
    if scan.colour is None or not stamps:
        return stamped
    marked, fewest = scan.ink | (scan.dark > PALEST), FEWEST * scan.text_height**2
    absorbed = [darkness(channel, 1.5 * scan.text_height)[marked] for channel in cv2.split(scan.colour)]
    density = -np.log1p(np.column_stack(absorbed) / np.float32(-256))  # which adds up where inks lie on each other
    clear_print = (scan.ink & union(zones, "print", marked.shape) & ~union(stamps, "stamp", marked.shape))[marked]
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
        # Print shows through a stamp in the light that the stamp lets pass.
        light = np.argmin(colour / (printed + 0.01))
        coloured = np.zeros_like(marked)
        coloured[marked] = (_angles(density, colour) < off_print) & (
            density[:, light] < (colour[light] + printed[light]) / 2
        )
        coloured_ink = coloured & scan.ink
        for line in zones:
            if line.route == "print" and line.count(coloured_ink) > SAME_COLOUR * line.count(scan.ink):
                inside[line.window] &= ~line.mask
        stamped |= coloured & inside
    return stamped


def _angles(densities: np.ndarray, colour: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(densities, axis=1) * np.linalg.norm(colour)
    return np.degrees(np.arccos((densities @ colour / np.maximum(lengths, 1e-9)).clip(-1, 1)))
