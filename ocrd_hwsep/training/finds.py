"""What a labelled page says of the things that a librarian looks for: notes, stamps and signatures."""

from dataclasses import dataclass

import numpy as np

from ..layout import MARKS, leaves_of
from ..lines.areas import area_of
from ..marks.proposals import SEEN, boxes_round, propose
from ..pipeline import Description
from .pages import HANDWRITING, WRITING, LabelledPage


@dataclass(eq=False)
class Finds:
    """A box is a row of left, top, right and bottom, and a kind an index into `layout.MARKS`."""

    group: str  # "plain", "mixed", or "" for any other page
    all_handwriting: bool  # whether all of it is labelled
    written: np.ndarray  # for each word: the share of its ink that is handwriting, or may be
    marks_known: np.ndarray  # for each kind, whether all marks are labelled
    mark_kinds: np.ndarray
    mark_boxes: np.ndarray
    proposal_kinds: np.ndarray
    proposal_boxes: np.ndarray
    proposal_columns: np.ndarray


def finds_of(page: LabelledPage, found: Description, pixels: list[np.ndarray]) -> Finds:
    """`pixels` has the flat places on the image of each word's ink."""
    truth, segments = page.truth, [leaf for region in page.regions for leaf in leaves_of(region)]
    by_hand, by_machine = (page.truth & HANDWRITING).any(), (page.truth & (WRITING - HANDWRITING)).any()
    plain = page.all_handwriting and not by_hand
    group = "plain" if plain else "mixed" if by_hand and (by_machine or page.all_handwriting) else ""
    possible = (truth & HANDWRITING > 0) if page.all_handwriting else (truth & HANDWRITING > 0) | (truth == 0)
    unlabelled = [segment.polygon for segment in segments if not segment.label]
    if unlabelled and not plain and (area := area_of(unlabelled, possible.shape)):
        possible[area.window] |= area.mask
    marks = [mark for mark in page.marks if mark.kind in MARKS]
    proposals = [propose(found.field, kind, found.words.text_height) for kind in MARKS] if found.field else []
    return Finds(
        group,
        page.all_handwriting,
        np.array([possible.take(own).mean() for own in pixels]),
        np.array([kind in page.all_marks for kind in MARKS]),
        np.array([MARKS.index(mark.kind) for mark in marks], int),
        boxes_round([mark.polygon for mark in marks]),
        np.array([kind for kind, each in enumerate(proposals) for _ in each.polygons], int),
        boxes_round([polygon for each in proposals for polygon in each.polygons]),
        np.vstack([np.zeros((0, len(SEEN)), np.float32), *(each.columns for each in proposals)]),
    )
