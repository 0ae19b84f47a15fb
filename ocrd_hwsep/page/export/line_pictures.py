"""A level and straight picture of each handwritten line, for any reader."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...layout import Layout, Segment, leaves_of
from ..finds import follows_region, is_hand, levelled
from ..view import View

RIM = 4  # pixels of paper round a line


def line_pictures(layout: Layout, view: View) -> Iterator[tuple[Segment, np.ndarray]]:
    """In reading order. A handwritten region without lines counts as one."""
    for region in layout.regions:
        angle = layout.orientation if region.orientation is None else region.orientation
        for leaf in leaves_of(region):
            if is_hand(region if follows_region(region) else leaf):
                baseline = getattr(leaf, "baseline", None)
                level = levelled([baseline], view.angle if angle is None else angle)
                yield leaf, _straightened(view, leaf.polygon, baseline, level)


def _straightened(view: View, outline: np.ndarray, baseline: np.ndarray | None, angle: float) -> np.ndarray:
    """Each column of pixels is moved until the baseline is straight. What lies outside the outline becomes paper."""
    part = view.cut(outline, angle)
    inside = cv2.fillPoly(np.zeros(part.pixels.shape[:2], np.uint8), [part.on_pixels(outline).astype(np.int32)], 1)
    if not inside.any():
        return part.pixels
    paper = np.median(part.pixels[inside > 0], axis=0)
    width = inside.shape[1]
    columns, shifts = np.arange(-RIM, width + RIM), np.zeros(width + 2 * RIM)
    if baseline is not None and len(baseline) > 2:
        points = part.on_pixels(baseline)
        shifts = np.interp(columns, *points[np.argsort(points[:, 0])].T)
    ys, xs = np.nonzero(inside)
    above = ys - shifts[xs + RIM]
    rows = np.arange(np.floor(above.min()) - RIM, np.ceil(above.max()) + RIM + 1)
    x, y = np.broadcast_arrays(columns.astype(np.float32), (rows[:, None] + shifts).astype(np.float32))
    own = part.pixels.copy()
    own[inside == 0] = paper
    return cv2.remap(own, x.copy(), y, cv2.INTER_CUBIC, borderValue=np.atleast_1d(paper).tolist())
