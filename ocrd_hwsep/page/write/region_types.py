"""The layout role of a region that has none."""

import numpy as np

from ...layout import Region
from ..view import rotation

BODY_LINES = 3  # fewer printed lines are a heading or a prompt


def marginalia(regions: list[Region], orientation: float) -> set[Region]:
    """The regions that lie mostly to the left or right of a larger printed body."""
    body = [each for each in regions if each.label and each.label.route == "print" and len(each.lines) >= BODY_LINES]
    if not body:
        return set()
    turn = rotation(orientation)[:2, :2].T
    points = np.vstack([region.polygon for region in body]) @ turn
    left, right = points[:, 0].min(), points[:, 0].max()

    def is_beside(polygon: np.ndarray) -> bool:
        start, end = polygon[:, 0].min(), polygon[:, 0].max()
        return min(end, right) - max(start, left) < (end - start) / 2 and end - start < right - left

    return {region for region in regions if is_beside(region.polygon @ turn)}
