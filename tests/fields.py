"""Fields made by hand, so that what builds on one is tested apart from any net."""

import cv2
import numpy as np

from ocrd_hwsep.lines.track import Track
from ocrd_hwsep.net.field import Field
from ocrd_hwsep.net.graph import LOGITS
from ocrd_hwsep.net.layers import CELL
from ocrd_hwsep.net.outputs import AREAS, KINDS, MAGNIFIED, MEASURES, TURNS
from ocrd_hwsep.net.planes import planes
from ocrd_hwsep.training.net.line_targets import line_targets


def cells_of(mask):
    return cv2.dilate(mask.astype(np.uint8), np.ones((7, 7), np.uint8))[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0


def track(left, top, right, height=20):
    """Of level letters between these edges."""
    return Track(np.array([(left, top + height / 2), (right, top + height / 2)], float), height / 2, height / 2)


def field_of(image, tracks=(), areas=None, turns=None, **masks):
    """Sure of the tracks and of each mask's kind; a later one wins. `areas` and `turns` hold masks too."""
    seen = planes(image)[CELL // 2 :: CELL, CELL // 2 :: CELL]
    kind, turn = np.zeros((2, *seen.shape[:2]), int)
    held = np.zeros((len(AREAS), *kind.shape), np.float32)
    for name, mask in masks.items():
        kind[cells_of(mask)] = KINDS.index(name)
    for quarter, mask in (turns or {}).items():
        turn[cells_of(mask)] = quarter
    for name, mask in (areas or {}).items():
        held[AREAS.index(name)] = cells_of(mask)
    kinds, turns = (np.float32(np.arange(n)[:, None, None] == each) for n, each in ((len(KINDS), kind), (TURNS, turn)))
    chances, measures = np.split(line_targets(tracks, image.shape[:2])[0].transpose(2, 0, 1), [-len(MEASURES)])
    logits = np.vstack([np.log((chances + 0.002) / (1.002 - chances)), MAGNIFIED * measures])
    return Field(kinds, held, turns, np.searchsorted(LOGITS, logits - LOGITS[129] / 2).astype(np.uint8), seen, 1 / CELL)
