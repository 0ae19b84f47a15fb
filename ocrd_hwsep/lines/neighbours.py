"""Which things lie near each other, at a cost that grows with their number and not with its square."""

import numpy as np
import shapely


def pairs_within(reaches: np.ndarray, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each thing's number beside that of each other whose box meets its reach. Both are left, top, right, bottom."""
    one, other = shapely.STRtree(shapely.box(*boxes.T)).query(shapely.box(*reaches.T))
    return one[one != other], other[one != other]


def linked(count: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each of so many things, the number of the group that these pairs put it in: 0, 1, 2 ..."""
    group = np.arange(count)
    while (group[one] != group[other]).any():
        np.minimum.at(group, np.maximum(group[one], group[other]), np.minimum(group[one], group[other]))
        while (group[group] != group).any():
            group = group[group]
    return np.unique(group, return_inverse=True)[1]
