"""A page, ready for segmentation."""

from dataclasses import dataclass, replace

import numpy as np

# Text height is the ink-weighted median height of a page's components. Papers that state lengths in pixels at
# 300 dpi are scaled by this figure, which is about what 11-point print measures there.
TEXT_HEIGHT_AT_300_DPI = 25.0


@dataclass(eq=False)
class Scan:
    """A page at working resolution."""

    grey: np.ndarray  # uint8, dark writing on light paper
    dark: np.ndarray  # uint8, how much darker than the paper around it
    ink: np.ndarray  # bool
    colour: np.ndarray | None  # RGB, or None for a grey scan
    scale: float  # working pixels to one pixel of the image
    text_height: float  # in working pixels
    skew: float | None = None  # degrees by which lines fall to the right; None to measure it block by block
    dividers: np.ndarray | None = None  # bool, the vertical rules that a cleaner took out: no line crosses them
    unwritten: np.ndarray | None = None  # bool, the ink that a cleaner takes for no writing; given regions overrule it


def writing_only(scan: Scan) -> Scan:
    return scan if scan.unwritten is None else replace(scan, ink=scan.ink & ~scan.unwritten, unwritten=None)
