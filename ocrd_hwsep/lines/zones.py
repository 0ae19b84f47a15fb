"""Which line each place belongs to. Ink that two lines shared would be its own perfect twin."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..net.field import Field
from .track import Track

RINGS = (1.5, 1.1, 0.8, 0.45)  # shares of a line's reach. An inner ring of one line beats an outer ring of another
OVERHANG = 0.35  # heights, by which a line's zone passes its ends
NOBODY, LENT = 0, -1


class Zones:
    """`owner` has for each half cell the `number` of the track that it is nearest to, by their heights."""

    def __init__(self, field: Field) -> None:
        self.scale, self.owner, self.number = 2 * field.scale, np.zeros(field.core.shape, np.int32), dict[Track, int]()

    def add(self, tracks: Sequence[Track]) -> None:
        zones = []
        for track in sorted(tracks, key=lambda track: -track.height):
            self.number[track] = len(self.number) + 1
            middle = track.middle.copy()
            middle[0] -= OVERHANG * track.height * track.direction
            middle[-1] += OVERHANG * track.height * track.direction
            across = np.multiply.outer(RINGS, track.down)[:, None]
            rings = np.concatenate([middle - track.above * across, middle[::-1] + track.below * across], axis=1)
            zones.append((self.number[track], np.asarray(8 * ((rings + 0.5) * self.scale - 0.5), np.int32)))
        for ring in range(len(RINGS)):
            for number, rings in zones:
                cv2.fillPoly(self.owner, [rings[ring]], number, shift=3)

    @contextmanager
    def lent(self, area: Patch) -> Iterator[None]:
        """For a while, the owner of this area is `LENT`."""
        before = self.owner[area.window].copy()
        self.owner[area.window][area.mask] = LENT
        yield
        self.owner[area.window] = before
