"""A stamp's own letters are no handwriting, nor is the print that it crosses.

What was written into it has another ink, or is clear to the net.
"""

import cv2
import numpy as np

from ..context.relabel import with_routes
from ..layout import HAND, NOISE, PRINT, ROUTE_OF, ROUTES, Mark, decide
from ..lines.words import WordTable
from ..net.field import Field
from ..net.layers import PLANES
from ..net.outputs import OF_HAND, OF_PRINT, OF_STAMP

SURE = 0.8  # a false stamp on a manuscript has the ink of its words, and must not cost it those
SAME_INK = 0.35  # inks differ if their colours lie further apart than this share of the stronger
GREY = 6  # and colour tells nothing below this, in the planes' units


def without_stamp_letters(words: WordTable, probabilities: np.ndarray, marks: list[Mark], field: Field) -> np.ndarray:
    probabilities, by_hand = probabilities.copy(), np.flatnonzero(ROUTE_OF[decide(probabilities)] == HAND)
    for stamp in (mark for mark in marks if mark.kind == "stamp"):
        outline = stamp.polygon.astype(np.float32)
        pad = ink_colour(field, np.r_[outline.min(axis=0), outline.max(axis=0)], OF_STAMP)
        for word in by_hand:
            if cv2.pointPolygonTest(outline, words.box[word].reshape(2, 2).mean(axis=0).tolist(), False) < 0:
                continue
            own = ink_colour(field, words.box[word], OF_HAND)
            strongest = max(np.hypot(*own), np.hypot(*pad))
            same_ink = np.hypot(*(own - pad)) < SAME_INK * strongest and stamp.confidence > SURE
            printed, stamped, written = words.seen[word, [OF_PRINT, OF_STAMP, OF_HAND]]
            if printed > stamped > written:
                probabilities[word] = with_routes(probabilities[word], np.eye(len(ROUTES))[PRINT])
            elif (same_ink or stamped > 4 * written) if strongest > GREY else stamped > written:
                probabilities[word] = np.arange(probabilities.shape[1]) == NOISE
    return probabilities


def ink_colour(field: Field, box: np.ndarray, kind: int) -> np.ndarray:
    """The two colour planes of a kind's dark cells in a box, against the paper's."""
    left, top, right, bottom = (box * field.scale).astype(int).clip(0)
    seen = field.seen[top : bottom + 1, left : right + 1].reshape(-1, PLANES)
    weight = (seen[:, 3] / 255) ** 6 * (field.kinds[kind, top : bottom + 1, left : right + 1].ravel() + 0.05) + 1e-9
    return weight @ seen[:, 1:3] / weight.sum() - np.median(field.seen[::8, ::8, 1:3], axis=(0, 1))
