"""The segment that a correction is meant for, by its outline."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ..corrections import Correction
from ..geometry import points_of, shape_of, shapes_of

SAME_OUTLINE = 0.7  # intersection over union; a page that is classified again has slightly other outlines
SAME_MARK = 0.4  # marks lie apart, and their outlines vary more


def matched(corrections: Sequence[Correction], elements: list[Any], least: float) -> dict[Correction, Any]:
    """Each element takes the latest correction whose outline is enough like its own; of several, the most like."""
    outlines = [points_of(element.Coords) for element in elements]
    shapes = shapes_of(outlines)
    tree = shapely.STRtree(shapes)
    named = {element.id: index for index, element in enumerate(elements)}
    pairs = []
    for correction in corrections:
        shape, own = shape_of(correction.polygon), named.get(correction.id)
        if own is not None and np.array_equal(outlines[own], correction.polygon):
            pairs.append((2.0, correction, own))
        else:
            pairs += [(_likeness(shape, shapes[n]), correction, n) for n in tree.query(shape)]
    matches: dict[Correction, Any] = {}
    taken = set()
    for likeness, correction, index in sorted(pairs, key=lambda pair: (pair[1].time, pair[0]), reverse=True):
        if likeness >= least and correction not in matches and index not in taken:
            matches[correction] = elements[index]
            taken.add(index)
    return matches


def _likeness(first: shapely.Geometry, second: shapely.Geometry) -> float:
    return (first & second).area / ((first | second).area or 1)
