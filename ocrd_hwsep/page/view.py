"""A cropped and upright part of a page's image, and the way between its pixels and the page's coordinates."""

import math
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from ..layout import Region

SMALLEST_SKEW = 0.5  # degrees; below this, turning blurs more than it helps
LARGEST_SIDE = 32_000  # that OpenCV can warp


def rotation(clockwise: float) -> np.ndarray:
    """The matrix of a turn by degrees about the origin."""
    radians = math.radians(clockwise) if math.isfinite(clockwise) else 0
    cos, sin = round(math.cos(radians), 12), round(math.sin(radians), 12)
    return np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1)])


@dataclass(frozen=True, eq=False)
class View:
    pixels: np.ndarray
    matrix: np.ndarray = field(default_factory=lambda: np.eye(3))  # from the page to the pixels
    angle: float = 0.0  # by which the pixels are already turned, clockwise as in @orientation
    turn: float = 0.0  # that makes the page upright if it has no @orientation

    def cut(self, outline: np.ndarray, angle: float) -> "View":
        """The part around an outline on the page, turned by `angle` in all. It shares its pixels if it can."""
        view = self._cropped(outline)
        quarters = round((angle - self.angle) / 90)
        if quarters % 4:
            matrix, _ = view._turn(90 * quarters)
            pixels = np.ascontiguousarray(np.rot90(view.pixels, -quarters))
            view = View(pixels, matrix @ view.matrix, view.angle + 90 * quarters)
        skew = angle - self.angle - 90 * quarters
        matrix, size = view._turn(skew)
        if abs(skew) < SMALLEST_SKEW or max(*size, *view.pixels.shape) > LARGEST_SIDE:
            return view
        pixels = cv2.warpAffine(view.pixels, matrix[:2], size, flags=cv2.INTER_CUBIC, borderValue=view._paper())
        return View(pixels, matrix @ view.matrix, angle)._cropped(outline)

    def blanked(self, outside: np.ndarray | None, inside: list[np.ndarray]) -> "View":
        """With the colour of paper outside one polygon and inside others."""
        if outside is None and not inside:
            return self
        keep = np.full(self.pixels.shape[:2], outside is None, np.uint8)
        for polygon in inside if outside is None else [outside, *inside]:
            cv2.fillPoly(keep, [_apply(self.matrix, polygon).astype(np.int32)], int(polygon is outside))
        if keep.all():
            return self
        pixels = np.empty_like(self.pixels)
        pixels[:] = self._paper()
        return replace(self, pixels=cv2.copyTo(self.pixels, keep, pixels))

    def enter(self, regions: list[Region]) -> list[Region]:
        """Copies of regions on the page, in the coordinates of the pixels."""
        return [_moved(region, self.matrix) for region in regions]

    def leave(self, regions: list[Region]) -> list[Region]:
        """Copies of regions on the pixels, in the coordinates of the page."""
        back = np.linalg.inv(self.matrix)
        return [_moved(region, back) for region in regions]

    def as_page(self, width: int, height: int) -> np.ndarray:
        """The pixels, moved to where they lie on a page of that size."""
        flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(self.pixels, self.matrix[:2], (width, height), flags=flags, borderValue=self._paper())

    def on_page(self, points: np.ndarray) -> np.ndarray:
        """Points on the pixels, in the coordinates of the page."""
        return _apply(np.linalg.inv(self.matrix), points)

    def on_pixels(self, points: np.ndarray) -> np.ndarray:
        """Points on the page, in the coordinates of the pixels."""
        return _apply(self.matrix, points)

    def _cropped(self, outline: np.ndarray) -> "View":
        points, size = _apply(self.matrix, outline), np.array(self.pixels.shape[1::-1])
        left, top = points.min(axis=0).clip(0, size - 1)
        right, bottom = points.max(axis=0).clip((left, top), size - 1)
        shift = np.array([(1, 0, -left), (0, 1, -top), (0, 0, 1)])
        return View(self.pixels[top : bottom + 1, left : right + 1], shift @ self.matrix, self.angle)

    def _turn(self, clockwise: float) -> tuple[np.ndarray, tuple[int, int]]:
        """The matrix that turns the pixels onto a canvas just large enough, and the size of that."""
        matrix = rotation(clockwise)
        corners = _apply(matrix, np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * np.subtract(self.pixels.shape[1::-1], 1))
        matrix[:2, 2] = -corners.min(axis=0)
        width, height = np.ptp(corners, axis=0) + 1
        return matrix, (int(width), int(height))

    def _paper(self) -> list[float]:
        sample = self.pixels[:: max(1, len(self.pixels) // 100), :: max(1, self.pixels.shape[1] // 100)]
        return np.atleast_1d(np.median(sample, axis=(0, 1))).tolist()


def _apply(matrix: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.rint(points @ matrix[:2, :2].T + matrix[:2, 2]).astype(int)


def _moved(region: Region, matrix: np.ndarray) -> Region:
    lines = [
        replace(
            line,
            polygon=_apply(matrix, line.polygon),
            baseline=None if line.baseline is None else _apply(matrix, line.baseline),
            words=[replace(word, polygon=_apply(matrix, word.polygon)) for word in line.words],
        )
        for line in region.lines
    ]
    return replace(region, polygon=_apply(matrix, region.polygon), lines=lines)
