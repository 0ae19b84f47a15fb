"""Print that lies under handwritten lines. Lengths are in heights of a line."""

import numpy as np

from ..lines.areas import area_of
from ..lines.trace import leans_to_hand, trace
from ..model.store import bundled_net
from ..net.field import look
from .masks import grown, windows_round
from .zones import Areas

LOST = 0.25  # the least area of such ink that is worth a line: two or three letters
# Some strokes of a neat hand pass for type. So a row must go on from a printed line, or be mostly print.
MOSTLY = 0.7
SEEN_AT = 26  # pixels to a height, for the page net
MARGIN = 0.15


def buried(printed: np.ndarray, ink: np.ndarray, areas: Areas, height: float) -> list[np.ndarray]:
    """The outlines of the rows of print that have ink in a handwritten line and in no printed one.

    Where a note runs along print, the page net sees one line. So it traces the `printed` ink again, alone.
    """
    lined = printed & areas.print
    lost = printed & areas.hand & ~grown(areas.print, height / 6, height / 6)
    least, outlines = LOST * height**2, list[np.ndarray]()
    if not areas.print.any() or np.count_nonzero(lost) < least:
        return []
    for rows, _ in windows_round(lost.any(axis=1, keepdims=True), 2 * height):
        if np.count_nonzero(lost[rows]) < least:
            continue
        for outline in printed_rows(printed[rows], SEEN_AT / height):
            if area := area_of([outline], lost[rows].shape):
                counts = (each[rows][area.window][area.mask].sum() for each in (lost, lined, printed, ink))
                of_lost, of_lined, of_print, of_ink = counts
                if of_lost >= least and (of_lined >= least or of_print > MOSTLY * of_ink):
                    outlines.append(outline + (0, rows.start))
    return outlines


def printed_rows(ink: np.ndarray, scale: float) -> list[np.ndarray]:
    field = look(np.where(ink, np.uint8(0), np.uint8(255)), bundled_net(), scale)
    tracks = [track for track in trace(field) if not leans_to_hand(field, field.cells_at(track.middle))]
    margins = [MARGIN * track.height for track in tracks]
    return [
        track.longer(margin, margin).band(track.above + margin, track.below + margin)
        for track, margin in zip(tracks, margins)
    ]
