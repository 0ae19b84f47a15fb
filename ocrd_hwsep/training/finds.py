"""What a labelled page says of the things that a librarian looks for: notes, stamps and signatures."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays.raster import quantile
from ..layout import MARKS, leaves_of
from ..marks.proposals import COLUMNS, boxes_round, propose
from ..pipeline import Description
from ..segment.areas import area_of
from .pages import HANDWRITING, WRITING, LabelledPage

FEWEST_PIXELS = 30  # of a note that counts


@dataclass(eq=False)
class Finds:
    """A box is a row of left, top, right and bottom, and a kind an index into `layout.MARKS`."""

    group: str  # "plain", "mixed", or "" for any other page
    all_handwriting: bool  # whether all of it is labelled
    written: np.ndarray  # for each word: the share of its ink that is handwriting, or may be
    note_ink: np.ndarray  # on a mixed page, the ink of each handwritten line
    note_words: np.ndarray  # rows of a line, a word, and the ink of the first that lies under the second
    marks_known: np.ndarray  # for each kind, whether all marks are labelled
    mark_kinds: np.ndarray
    mark_boxes: np.ndarray
    proposal_kinds: np.ndarray
    proposal_boxes: np.ndarray
    proposal_columns: np.ndarray


def finds_of(page: LabelledPage, found: Description, pixels: list[np.ndarray]) -> Finds:
    """`pixels` has the flat places on the scan of each word's ink."""
    scan, segments = found.scan, [leaf for region in page.regions for leaf in leaves_of(region)]
    by_hand, by_machine = (page.truth & HANDWRITING).any(), (page.truth & (WRITING - HANDWRITING)).any()
    plain = page.all_handwriting and not by_hand
    group = "plain" if plain else "mixed" if by_hand and (by_machine or page.all_handwriting) else ""
    truth = cv2.resize(page.truth, scan.ink.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
    possible = (truth & HANDWRITING > 0) if page.all_handwriting else (truth & HANDWRITING > 0) | (truth == 0)
    unlabelled = [segment.polygon * scan.scale for segment in segments if not segment.label]
    if unlabelled and not plain and (area := area_of(unlabelled, possible.shape)):
        possible[area.window] |= area.mask
    notes = [each.polygon for each in segments if each.label and each.label.route == "hand"] * (group == "mixed")
    marks = [mark for mark in page.marks if mark.kind in MARKS]
    proposals = [propose(scan.map, kind, found.words.text_height) for kind in MARKS] if scan.map else []
    return Finds(
        group,
        page.all_handwriting,
        np.array([possible.take(own).mean() for own in pixels]),
        *ink_of_notes(notes, found, truth, pixels),
        np.array([kind in page.all_marks for kind in MARKS]),
        np.array([MARKS.index(mark.kind) for mark in marks], int),
        boxes_round([mark.polygon for mark in marks]),
        np.array([kind for kind, each in enumerate(proposals) for _ in each.polygons], int),
        boxes_round([polygon for each in proposals for polygon in each.polygons]),
        np.vstack([np.zeros((0, COLUMNS), np.float32), *(each.columns for each in proposals)]),
    )


def ink_of_notes(
    notes: list[np.ndarray], found: Description, truth: np.ndarray, pixels: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """A note's ink is told by its own darkness, so that what binarising has lost counts as missed."""
    scan, totals, pairs = found.scan, list[int](), [np.zeros((0, 3), int)]
    owner = np.zeros(scan.ink.shape, np.uint16)
    for number, own in enumerate(pixels[: 2**16 - 1] if notes else [], 1):
        owner.put(own, number)
    for polygon in notes:
        if area := area_of([polygon * scan.scale], owner.shape):
            dark, inside = scan.dark[area.window], area.mask & (truth[area.window] & (WRITING - HANDWRITING) == 0)
            ink = inside & (dark > max(20, 0.55 * quantile(dark[inside], 0.98))) if inside.any() else inside
            if np.count_nonzero(ink) >= FEWEST_PIXELS:
                counts = np.bincount(cv2.dilate(owner[area.window], np.ones((7, 7)))[ink])[1:]
                words = np.flatnonzero(counts)
                pairs.append(np.column_stack([np.full(len(words), len(totals)), words, counts[words]]))
                totals.append(int(np.count_nonzero(ink)))
    return np.array(totals, int), np.vstack(pairs)
