"""Pages and lines that lie on their side or upside down."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..layout import Layout, moved
from ..net.field import Field, survey
from ..net.graph import LOGITS
from ..net.outputs import CORES
from ..net.runtime import Net
from ..net.way_up import sample, upright_odds
from .track import Track

FEWEST_CELLS = 250  # of writing: less is a note, which has its own direction
SAMPLES = 20
SIDEWAYS = 0.6  # the share of its writing from which a page is tried on its side
# By that share, the log-odds by which its way up must then be clearer: columns of upright signs look partly sideways.
CLEARER = (SIDEWAYS, 0.88), (4, -0.5)
INVERTED = 1.25  # the mean log-odds against its samples, from which a page is turned over


def upright(image: np.ndarray, net: Net) -> tuple[int, Field]:
    """The quarter turns, clockwise, that set a page upright, and the field of the page so turned."""
    field = survey(image, net)
    if not net.way_up or field.written_cells < FEWEST_CELLS:
        return 0, field
    odds = upright_odds(net.way_up, samples_of(image, field, False)).mean()
    quarters = 2 * int(odds < -INVERTED)
    if field.sideways > SIDEWAYS:
        on_its_side = upright_odds(net.way_up, samples_of(image, field, True)).mean()
        if abs(on_its_side) - abs(odds) > np.interp(field.sideways, *CLEARER):
            quarters = 1 + 2 * int(on_its_side < 0)
    return quarters, survey(turned(image, quarters), net) if quarters else field


def samples_of(image: np.ndarray, field: Field, sideways: bool) -> list[np.ndarray]:
    """Pieces of lines from all over the page, as they would stand if it were turned by a quarter or not."""
    surety = field.lines[: len(CORES)].min(axis=0).ravel() * (field.writing.ravel() > 0.5)
    cells = np.flatnonzero(surety >= min(len(LOGITS) // 2, surety.max()))
    cells = cells[np.linspace(0, len(cells), SAMPLES, endpoint=False).astype(int)]
    y, x = (np.array(np.divmod(cells, field.writing.shape[1])) + 0.5) / field.scale - 0.5
    *_, cosine, sine = field.measures(cells)
    degrees = (np.degrees(np.arctan2(sine, cosine)) / 2 + 45) % 90 - 45 - 90 * sideways
    return [sample(image, *place) for place in zip(x, y, degrees, field.heights(cells))]


def set_upright(image: np.ndarray, field: Field, net: Net | None, track: Track) -> Track:
    """A track that runs down the page may be a stack of upright signs, or a line that is read upwards."""
    if track.angle < 55:
        return track
    cells = field.cells_at(np.linspace(track.middle[0], track.middle[-1], int(track.length * field.scale) + 2))
    in_columns = field.sideways > SIDEWAYS and field.written_cells >= FEWEST_CELLS  # else `upright` had turned it
    if track.angle > 70 and (in_columns or field.level.take(cells).mean() > 0.5):
        return replace(track, stacked=True)
    points = track.middle[len(track.middle) // 6 :: len(track.middle) // 4 + 1]
    backwards = net and upright_odds(net, [sample(image, x, y, track.angle, track.height) for x, y in points]).sum() < 0
    return replace(track, middle=track.middle[::-1]) if backwards else track


def turned(image: np.ndarray, quarters: int) -> np.ndarray:
    return np.ascontiguousarray(np.rot90(image, -quarters)) if quarters % 4 else image


def turned_points(shape: tuple[int, ...], quarters: int, points: np.ndarray) -> np.ndarray:
    """Where points on an image of this shape lie once it is turned."""
    for quarter in range(quarters % 4):
        points = np.column_stack([shape[quarter % 2] - 1 - points[:, 1], points[:, 0]])
    return points


def turned_back(layout: Layout, quarters: int) -> Layout:
    """The layout of a turned image, on the image as it was."""
    if not quarters:
        return layout
    back = partial(turned_points, (layout.height, layout.width), -quarters)
    parts = {
        name: [moved(part, back) for part in getattr(layout, name)]
        for name in ("regions", "missed", "marks", "pictures")
    }
    for region in parts["regions"] + parts["missed"]:
        if region.id is None and region.orientation is not None:
            region.orientation = within_half_turn(region.orientation + 90 * quarters)
    width, height = (layout.height, layout.width) if quarters % 2 else (layout.width, layout.height)
    return Layout(width, height, handwriting=layout.handwriting, orientation=within_half_turn(90 * quarters), **parts)


def within_half_turn(degrees: float) -> float:
    return 180 - (180 - degrees) % 360
