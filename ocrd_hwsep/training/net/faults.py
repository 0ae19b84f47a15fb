"""Where a finished net errs on the plates, so that further training can dwell there."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...arrays.raster import morph
from ...layout import MARKS
from ...net.graph import LOGITS
from ...net.layers import CELL
from ...net.outputs import AREAS, CORES, KINDS, OF_HAND, OF_PRINT, OUTPUTS
from ...net.planes import planes
from ...net.runtime import Net
from ...runtime.progress import progress
from .chances import drawn_from, in_shares
from .crops import Cropper, Place
from .line_targets import line_targets
from .targets import HALO, HARDLY_PRINT, HOLDS, KNOWN, PRINTED, STEP, WRITTEN, Plate
from .true_lines import CERTAIN

AT_FAULTS = 0.32  # of the crops
DRAWN = 0.45  # of those go to drawn plates, where a fault is never the label's
SHARES = {"false hand": 0.3, "missed hand": 0.24, "false mark": 0.08, "missed mark": 0.14}
SHARES |= {"false print": 0.12, "false line": 0.09, "missed line": 0.09}
# Elsewhere, a miss is often a rule or a border that the outline of a line took in.
MISSES_BY_GROUP, OTHER_MISSES = {"mixed": 1.0, "hand": 0.25}, 0.5
MOST = 6  # of each sort on a plate
EXTENT, APART, MARK_HALO = 11, 20, 6  # cells
SIZES = 2, 20  # in wholly wrong cells: less is no fault, and more makes it no worse
SCATTER = 60  # pixels
FAINT = 155  # in the plane of darkness


class Fault(NamedTuple):
    sort: str
    place: Place
    size: float


class FaultCropper(Cropper):
    def __init__(self, plates: Sequence[Plate], net: Net) -> None:
        super().__init__(plates)
        self.faults = [
            Fault(sort, Place(number, x, y), size)
            for number, plate in enumerate(progress(plates, "Looking for the net's faults"))
            for sort, error in errors_on(plate, net).items()
            for x, y, size in peaks_of(error)
        ]
        self.by_fault = np.cumsum(weights_of_faults(self.faults, plates))

    def place(self, rng: Generator) -> Place:
        if not self.faults or rng.random() > AT_FAULTS:
            return super().place(rng)
        place = self.faults[drawn_from(rng, self.by_fault)].place
        return Place(place.plate, *rng.uniform(-SCATTER, SCATTER, 2) + np.array([place.x, place.y]))


def errors_on(plate: Plate, net: Net) -> dict[str, np.ndarray]:
    """For each sort of fault, its squared error in each cell."""
    target = plate.target[:: CELL // STEP, :: CELL // STEP]
    seen = planes(plate.image)
    scores = LOGITS[net.run(seen)[:, : len(target), : target.shape[1]]]
    kinds, areas = target[..., 0], target[..., 1]
    odds = np.exp(scores[: len(KINDS)])
    hand, printed = odds[[OF_HAND, OF_PRINT]] / odds.sum(axis=0)
    false_mark, missed_mark = np.zeros((2, *hand.shape))
    for mark in MARKS:
        said, holds = chance(scores[len(KINDS) + AREAS.index(mark)]), areas & HOLDS[mark] == HOLDS[mark]
        false_mark += said**2 * (areas & KNOWN[mark] > 0) * far_from(holds, MARK_HALO)
        missed_mark += (1 - said) ** 2 * holds
    core = chance(scores[[OUTPUTS.index(quarter) for quarter in CORES]]).max(axis=0)
    lines, near = line_targets(plate.tracks, (CELL * len(target), CELL * target.shape[1]))
    certain, on_core = target[..., 3] == CERTAIN, lines[..., : len(CORES)].max(axis=2) > 0.9
    # Dark ink that is hardly print is mostly a page number without a label. Faint ink shows through.
    faint = cv2.dilate(seen[..., 3], np.ones((11, 11)))[::CELL, ::CELL][: len(target), : target.shape[1]] < FAINT
    may_be_writing = (kinds & (PRINTED | WRITTEN) > 0) & ~(faint & (kinds & HARDLY_PRINT > 0))
    nearby = cv2.dilate(core, np.ones((3, 3)))  # a core that lies a cell off is no miss
    return {
        "false hand": hand**2 * far_from(kinds & WRITTEN > 0, HALO),
        "missed hand": (1 - hand) ** 2 * (kinds == WRITTEN) * (hand < 0.5),
        "false print": printed**2 * far_from(may_be_writing, HALO),
        "false mark": false_mark,
        "missed mark": missed_mark,
        "false line": core**2 * (certain & ~near),
        "missed line": (1 - nearby) ** 2 * (certain & on_core & (nearby < 0.5)),
    }


def chance(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits))


def far_from(cells: np.ndarray, reach: int) -> np.ndarray:
    return ~morph(cells, cv2.MORPH_DILATE, 2 * reach + 1, 2 * reach + 1)


def peaks_of(error: np.ndarray) -> Iterator[tuple[int, int, float]]:
    """The worst places, in pixels, each with the sum of the error around it."""
    sums = cv2.boxFilter(error.astype(np.float32), -1, (EXTENT, EXTENT), None, (-1, -1), False, cv2.BORDER_CONSTANT)
    for _ in range(MOST):
        _, size, _, (x, y) = cv2.minMaxLoc(sums)
        if size < SIZES[0]:
            return
        yield CELL * x, CELL * y, size
        sums[max(y - APART, 0) : y + APART, max(x - APART, 0) : x + APART] = 0


def weights_of_faults(faults: Sequence[Fault], plates: Sequence[Plate]) -> np.ndarray:
    """Each sort has its share, on drawn and on real plates, and in it a collection counts by the root of its faults."""
    counts = Counter((sort, plates[place.plate].collection) for sort, place, _ in faults)
    weights, sorts = [], []
    for sort, place, size in faults:
        plate = plates[place.plate]
        trust = MISSES_BY_GROUP.get(plate.group, OTHER_MISSES) if sort == "missed hand" else 1
        weights.append(trust * (min(size, SIZES[1]) / counts[sort, plate.collection]) ** 0.5)
        sorts.append((sort, plate.group == "drawn"))
    shares = {
        (sort, drawn): share * (DRAWN if drawn else 1 - DRAWN)
        for sort, share in SHARES.items()
        for drawn in (False, True)
    }
    return in_shares(weights, sorts, shares)
