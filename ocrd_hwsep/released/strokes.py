"""The family `strokes`: the columns of `lean-strokes`, with binary patterns and the bends of the outline."""

from collections.abc import Sequence

import numpy as np

from ..arrays.bits import places
from ..features import strokes as lean
from ..features.family import Family
from ..features.kin import with_kin
from ..features.strip import Strip, numbered
from ..features.strokes import ARMS, BEGINS, INK, binary_patterns
from ..lines.words import Cutout

RADII = (2, 5)
REACHES = (3, 6)


def pattern_bins() -> np.ndarray:
    """The bin of each of the 256 patterns.

    A pattern with one run or none has a bin of its own. Those with two, a stroke passing through, share one if
    their runs begin at the same points. All others with as many runs share one.
    """
    key = np.select([ARMS < 2, ARMS == 2], [np.arange(256), 256 + BEGINS @ (1 << np.arange(8))], 512 + ARMS)
    return np.unique(key, return_inverse=True)[1]


PATTERN = pattern_bins()
PATTERNS = PATTERN.max() + 1


def patterns(strip: Strip) -> list[np.ndarray]:
    at = places(strip.image > INK)[::2]
    word = strip.words_at(at)
    # The allowance keeps a flat stroke of a bitonal scan and a grainy one of a grey scan alike.
    centre = strip.image.ravel().take(at) - 24
    return [
        strip.histogram(word, PATTERN.take(binary_patterns(strip.image, at, radius, centre)), PATTERNS)
        for radius in RADII
    ]


def edges(strip: Strip) -> list[np.ndarray]:
    """The lean family's columns, with the bends of the outline after its directions."""
    at, across, down = lean.outline_of(strip)
    x, y = across.take(at).astype(np.float32), down.take(at).astype(np.float32)
    direction, strength = np.rint(np.arctan2(y, x) * (16 / np.pi)).astype(np.intp) & 31, np.sqrt(x * x + y * y) + 1
    axis, word, columns = ((direction + 2) >> 2) & 3, strip.words_at(at), lean.edges(strip)
    turns = (bends(across, down, strip.image.shape[1], at, strength, reach) for reach in REACHES)
    return [*columns[:3], *(strip.histogram(word, axis * 16 + turn, 64) for turn in turns), *columns[3:]]


def bends(
    across: np.ndarray, down: np.ndarray, width: int, at: np.ndarray, strength: np.ndarray, reach: int
) -> np.ndarray:
    """Go along the tangent both ways, and see how far the outline has turned there: four codes for each way."""
    x, y = across.take(at).astype(np.float32), down.take(at).astype(np.float32)
    step = np.rint(reach * x / strength).astype(np.intp) * width - np.rint(reach * y / strength).astype(np.intp)
    turns = []
    for there in (at + step, at - step):
        x2, y2 = across.take(there, mode="clip"), down.take(there, mode="clip")
        along, sideways = (x * x2 + y * y2) / strength, (x * y2 - y * x2) / strength
        turn = 1 + (sideways > 0.2 * along).view(np.uint8) - (sideways < -0.2 * along).view(np.uint8)
        turns.append(np.where(along > 0.35 * strength, turn, 3))
    return turns[0] * 4 + turns[1]


def compute(words: Sequence[Cutout]) -> np.ndarray:
    parts = ([*patterns(strip), *edges(strip), *lean.pen(strip), *lean.profiles(strip)] for strip in lean.strips(words))
    return np.vstack([np.hstack(columns, dtype=np.float32) for columns in parts])


AFTER_DIRECTIONS = lean.NAMES.index("upper_edges_peak")
NAMES = (
    *(name for radius in RADII for name in numbered(f"pattern{radius}", PATTERNS)),
    *lean.NAMES[:AFTER_DIRECTIONS],
    *(name for reach in REACHES for name in numbered(f"bend{reach}", 64)),
    *lean.NAMES[AFTER_DIRECTIONS:],
)
STROKES = with_kin(
    Family(NAMES, compute),
    (
        "asymmetry",
        "top_focus",
        "bottom_focus",
        "upper_edges_focus",
        "lower_edges_focus",
        "mass_variation",
        "core_deviation",
    ),
)
