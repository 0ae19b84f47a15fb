"""A page, ready for segmentation."""

from dataclasses import dataclass, replace

import numpy as np

from ..pagemap.map import PageMap, on_pixels

# Text height is the ink-weighted median height of a page's components. Papers that state lengths in pixels at
# 300 dpi are scaled by this figure, which is about what 11-point print measures there.
TEXT_HEIGHT_AT_300_DPI = 25.0


@dataclass(eq=False)
class Scan:
    """A page at working resolution."""

    grey: np.ndarray  # uint8, dark writing on light paper
    dark: np.ndarray  # uint8, how much darker than the paper around it
    ink: np.ndarray  # bool
    colour: np.ndarray | None  # RGB, or None for a grey scan. Beside a map it is the image itself, not resampled
    scale: float  # working pixels to one pixel of the image
    text_height: float  # in working pixels
    skew: float | None = None  # degrees by which lines fall to the right; None to measure it block by block
    dividers: np.ndarray | None = None  # bool, the vertical rules that a cleaner took out: no line crosses them
    unwritten: np.ndarray | None = None  # bool, the ink that a cleaner takes for no writing; given regions overrule it
    map: PageMap | None = None

    @property
    def cells(self) -> float:
        """Cells of the map to one working pixel."""
        assert self.map
        return self.map.scale / self.scale

    def cells_at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The flat index of the cell under each of these pixels."""
        assert self.map
        height, width = self.map.writing.shape
        place = ((np.arange(max(self.ink.shape)) + 0.5) * self.cells).astype(np.intp)
        first_of_row, in_row = np.minimum(place, height - 1) * width, np.minimum(place, width - 1)
        return first_of_row.take(rows, mode="clip") + in_row.take(columns, mode="clip")

    def on_pixels(self, cells: np.ndarray) -> np.ndarray:
        return on_pixels(cells, self.ink.shape, self.cells)


def writing_only(scan: Scan) -> Scan:
    return scan if scan.unwritten is None else replace(scan, ink=scan.ink & ~scan.unwritten, unwritten=None)
