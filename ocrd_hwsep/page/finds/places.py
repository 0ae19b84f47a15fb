"""Where a find lies, relative to the page and to its print."""

import numpy as np
import shapely

from ...layout import Layout, leaves
from ..geometry import shapes_of
from ..view import rotation

PLACES = MARGIN, CORNER, BETWEEN, INLINE, APART = "margin", "corner", "between", "inline", "apart"

# In shares of the page's width and height.
CORNER_ZONE = (0.25, 0.15)  # in which the middle of a corner mark lies
CORNER_MARK = (0.15, 0.08)  # at most; a page number or a short shelfmark
HEAD_AND_FOOT = 0.15  # the margins above and below the print
NARROWEST_BODY = 0.35  # narrower print is the prompts of a form, or a caption
FARTHEST_PROMPT = 0.25  # from its entry, where there is no body

BODY_LINES = 3  # fewer printed lines are a heading
STRAY_PRINT = 0.1  # the share of the print that may stick out of the body on each side, as printed glosses do
NEXT_LINE = 2.0  # in heights of the print, at most, from a note between the lines


class Print:
    """The printed lines of a page, and the body of text that they form. Boxes are those of the upright page."""

    def __init__(self, layout: Layout) -> None:
        outlines = [leaf.polygon for leaf in leaves(layout) if leaf.label and leaf.label.route == "print"]
        self.turn = rotation(layout.orientation or 0)[:2, :2].T
        self.page = self._box(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (layout.width, layout.height))
        self.size = np.maximum(self.page[2:] - self.page[:2], 1)
        self.shapes = shapely.STRtree(shapes_of(outlines))
        self.lines = np.array([self._box(outline) for outline in outlines]).reshape(-1, 4)
        self.body = self._body()

    def place_of(self, polygon: np.ndarray) -> str:
        box = self._box(polygon)
        (x, y), size = (box[:2] + box[2:]) / 2, box[2:] - box[:2]
        to_edge = np.minimum((x, y) - self.page[:2], self.page[2:] - (x, y)) / self.size
        left, top, right, bottom = self.lines.T
        gaps = np.maximum(left - box[2], box[0] - right)  # negative where a line is above or below it
        in_row = (top <= y) & (y <= bottom) & (gaps > -size[0] / 2)
        is_within = self.body is None or self.body[0] <= x <= self.body[2]

        is_at_corner = (to_edge <= CORNER_ZONE).all() and (size / self.size <= CORNER_MARK).all()
        if is_at_corner and not (in_row & (gaps < bottom - top) & is_within).any():
            return CORNER
        if not is_within:
            return MARGIN
        if (in_row & (gaps < (np.inf if self.body is not None else FARTHEST_PROMPT * self.size[0]))).any():
            return INLINE
        is_near = (gaps < 0) & (np.maximum(top - box[3], box[1] - bottom) <= NEXT_LINE * (bottom - top))
        if (is_near & (top < y)).any() and (is_near & (bottom > y)).any():
            return BETWEEN
        is_beyond = self.body is not None and not self.body[1] <= y <= self.body[3]
        return MARGIN if is_beyond and to_edge[1] <= HEAD_AND_FOOT else APART

    def lies_between(self, first: shapely.Geometry, second: shapely.Geometry) -> bool:
        """Whether a printed line parts two shapes."""
        way = shapely.shortest_line(first, second)
        return bool(way.length and len(self.shapes.query(way, "intersects")))

    def _box(self, polygon: np.ndarray) -> np.ndarray:
        points = polygon @ self.turn
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def _body(self) -> np.ndarray | None:
        left, top, right, bottom = self.lines.T
        if len(self.lines) < BODY_LINES:
            return None
        start, end = _outermost(left, right - left), -_outermost(-right, right - left)
        return np.array([start, top.min(), end, bottom.max()]) if end - start >= NARROWEST_BODY * self.size[0] else None


def _outermost(edges: np.ndarray, lengths: np.ndarray) -> float:
    """The least of the edges, but for those of stray print."""
    order = np.argsort(edges)
    return float(edges[order][np.searchsorted(lengths[order].cumsum(), STRAY_PRINT * lengths.sum())])
