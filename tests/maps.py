"""Page maps made by hand, so that what builds on a map is tested apart from any net."""

import cv2
import numpy as np
from drawing import scanned

from ocrd_hwsep.clean.mapped import clean, prepare_mapped
from ocrd_hwsep.pagemap.graph import AREAS, CELL, KINDS, TURNS
from ocrd_hwsep.pagemap.map import PageMap
from ocrd_hwsep.pagemap.planes import planes


def cells_of(mask):
    return cv2.dilate(mask.astype(np.uint8), np.ones((7, 7), np.uint8))[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0


def map_of(image, areas=None, turns=None, **masks):
    """Sure of each mask's kind; a later one wins. `areas` and `turns` hold masks too, by name and by quarter."""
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
    return PageMap(kinds, held, turns, seen, 1 / CELL)


def mapped_scan(image=None, turns=None, areas=None, **masks):
    """The cleaned scan of an image, by default of all the masks' ink."""
    image = scanned(np.logical_or.reduce(list(masks.values()))) if image is None else image
    return clean(prepare_mapped(image, None, map_of(image, areas, turns, **masks), bare=True))
