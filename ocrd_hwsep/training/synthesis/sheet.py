"""A page being drawn, which keeps the truth of all that is put on it."""

import cv2
import numpy as np

from ...layout import CLASSES, MARKS, PICTURES, Label, Line, Mark, Region
from ..pages import BLANK, LabelledPage, StackedLine
from .author import Author, Colour, Content
from .fonts import Imprint

HALO = np.ones((5, 5), np.uint8)  # blur and thickening stay within it


def rectangle(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], float)


def turned(mark: Imprint, degrees: float) -> tuple[Imprint, np.ndarray]:
    """The mark turned about the start of its baseline, and the corners of its ink."""
    left, top, width, height = cv2.boundingRect((mark.cover > 0.1).astype(np.uint8))
    corners = rectangle(left - 2, top - 2, left + width + 2, top + height + 2)
    if not degrees:
        return mark, corners
    turn = cv2.getRotationMatrix2D((float(mark.start), float(mark.baseline)), degrees, 1)
    corners = cv2.transform(corners[None], turn)[0]
    origin = corners.min(axis=0).round()
    turn[:, 2] -= origin
    cover = cv2.warpAffine(mark.cover, turn, tuple(np.ptp(corners, axis=0).astype(int) + 2))
    return Imprint(cover, int(mark.baseline - origin[1]), int(mark.start - origin[0]), mark.advance), corners - origin


class Sheet:
    def __init__(self, width: int, height: int, size: float) -> None:
        self.width, self.height, self.size = width, height, size
        self.smallest = size  # of any author so far
        self.light = np.full((height, width, 3), 255, np.uint8)  # what the ink lets through
        self.truth = np.zeros((height, width), np.uint8)
        self.blocks: list[list[Line]] = [[]]
        self.pictures: list[Region] = []  # that a segmenter has taken for text
        self.marks: list[Mark] = []

    def lay(self, cover: np.ndarray, left: float, top: float, colour: Colour, truth: int = 0) -> None:
        """Put ink on the sheet, and the bits of `truth` under it."""
        x, y = round(left), round(top)
        cover = cover[max(0, -y) : max(0, self.height - y), max(0, -x) : max(0, self.width - x)].astype(np.float32)
        if not cover.size:
            return
        window = np.s_[max(0, y) : max(0, y) + cover.shape[0], max(0, x) : max(0, x) + cover.shape[1]]
        passed = cv2.merge([cv2.convertScaleAbs(cover, alpha=channel - 255, beta=255) for channel in colour])
        self.light[window] = cv2.multiply(self.light[window], passed, scale=1 / 255)
        if truth:
            self.truth[window] |= cv2.dilate((cover > 0.08).astype(np.uint8), HALO) * np.uint8(truth)

    def mark(self, kind: str, cover: np.ndarray, left: float, top: float, colour: Colour, truth: int) -> None:
        """Lay a stamp or a picture, and keep its outline."""
        self.lay(cover, left, top, colour, truth)
        if (inked := cv2.findNonZero((cover > 0.1).astype(np.uint8))) is not None:
            hull = cv2.convexHull(inked).reshape(-1, 2) + (left, top)
            self.marks.append(Mark(kind, 1.0, hull.clip(0, (self.width - 1, self.height - 1))))

    def reverse(self, top: float, bottom: float, colour: Colour) -> None:
        """Turn what is written between two rows into white on a band."""
        band = self.light[int(top) : int(bottom), int(2 * self.size) : -int(2 * self.size)]
        ink = 1 - band.min(axis=2, keepdims=True) / 255
        band[:] = colour + ink / max(0.3, ink.max(initial=0)) * np.subtract(255, colour)

    def is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        """Whether the box lies on the sheet and holds no writing, stamp or picture."""
        inside = left >= 0 and top >= 0 and right <= self.width and bottom <= self.height
        return inside and not self.truth[int(top) : int(bottom), int(left) : int(right)].any()

    def new_region(self) -> None:
        self.blocks.append([])

    def put(
        self, author: Author, mark: Imprint, x: float, baseline: float, degrees: float = 0, stacked: bool = False
    ) -> None:
        """Add a line to the current region."""
        heading = np.radians(90 if stacked else -degrees)
        length = len(mark.cover) - mark.baseline if stacked else mark.advance
        foot = np.array([(0, 0), (np.cos(heading), np.sin(heading))]) * max(length, self.size) + (x, baseline)
        mark, corners = turned(mark, degrees)
        self.smallest = min(self.smallest, author.size)
        left, top = round(x - mark.start), round(baseline - mark.baseline)
        self.lay(mark.cover, left, top, author.colour, 1 << author.kind)
        polygon = (corners + (left, top)).clip(0, (self.width - 1, self.height - 1))
        if np.ptp(polygon, axis=0).min() > 4:
            sort = StackedLine if stacked else Line
            self.blocks[-1].append(sort(polygon, label=Label(CLASSES[author.kind]), baseline=foot))

    def join(self) -> None:
        """Make one line of the last two, if the second goes on where the first ends, and on its route."""
        if len(self.blocks[-1]) < 2:
            return
        first, second = self.blocks[-1][-2:]
        assert first.label and second.label and first.baseline is not None and second.baseline is not None
        across, down = np.abs(second.baseline[0] - first.baseline[-1]) / self.size
        if across < 2.2 and down < 0.7 and first.label.route == second.label.route:
            corners = np.vstack([first.polygon, second.polygon])
            first.polygon = rectangle(*corners.min(axis=0), *corners.max(axis=0))
            first.baseline[-1, 0] = second.baseline[-1, 0]
            self.blocks[-1].pop()

    def write(
        self,
        author: Author,
        x: float,
        baseline: float,
        width: float,
        content: Content = "words",
        words: int = 99,
        align: float = 0,
    ) -> float:
        """Write a line into `width` pixels from x, at their left (`align` 0) or right (1). Returns where it ends."""
        mark = author.line(width, content, words)
        if mark is None:
            return x
        x += align * (width - mark.advance)
        self.put(author, mark, x, baseline)
        return x + mark.advance

    def page(self, padding: float, as_one: bool) -> LabelledPage:
        """The finished page. Whatever shows away from the writing is noise, be it drawn here or by the scanner."""
        regions = []
        for lines in filter(None, [sum(self.blocks, [])] if as_one else self.blocks):
            corners = np.concatenate([line.polygon for line in lines])
            polygon = rectangle(*corners.min(axis=0) - padding, *corners.max(axis=0) + padding)
            label = lines[0].label if len({line.label for line in lines}) == 1 else None
            regions.append(Region(polygon.clip(0, (self.width - 1, self.height - 1)), label=label, lines=lines))
        truth = np.where(self.truth == 0, np.uint8(BLANK), self.truth)
        regions += self.pictures * (not as_one)
        return LabelledPage(self.light, regions, truth, True, True, True, self.marks, (*MARKS, *PICTURES))
