"""Reading tracks off the net's field. Until they leave this file, their lengths are in half cells."""

from collections.abc import Iterator
from itertools import compress

import cv2
import numpy as np

from ..arrays.components import Components
from ..arrays.patch import patch_of
from ..arrays.raster import members, morph
from ..net.field import Field, places_at
from ..net.layers import CELL
from ..net.outputs import OF_HAND, OF_PRINT, REACH
from .neighbours import pairs_within
from .track import CORE, LONGEST_GAP, UNLIKE, Track, middle_of, through_ink

LEVELS = (110, 190, 235)  # of 255: where a core begins, and where cores that touch come apart
ASTRAY = 0.5  # heights from its middle, beyond which a core is more than one line
ENDED = 130  # of 255: no line goes on across two ends of this mean, in a gutter or into another kind
FLUSH = (0.4, 8)  # heights along and across the lines, within which ends stand in one column
NEXT_ROW = 1.7  # heights between the middles of two rows of a paragraph; a heading stands further off
LEVEL = np.array([1.0, 0])
FEWEST_CELLS = 8  # of writing without a core


def trace(field: Field) -> list[Track]:
    """The page's lines, in pixels of the image. Each runs to the right or down."""
    cores = Components(field.core > LEVELS[0])
    rows, columns, component = cores.pixels(cores.stats[:, 4] > 2)
    points = np.column_stack([columns, rows])
    pieces = [piece for own in members(component) for piece in pieces_of(field, points[own])]
    tracks = outermost(field, parted_at_gutters(field, joined(field, pieces)))
    return [track.scaled(0.5 / field.scale) for track in tracks]


def cells_of(field: Field, points: np.ndarray) -> np.ndarray:
    return places_at(points, 0.5, field.writing.shape)


def pieces_of(field: Field, points: np.ndarray, tries: int = 0) -> Iterator[Track]:
    """A core as one track. If it is no line, it is parted by the kind of its ink, and then at its weakest places."""
    cells = cells_of(field, points)
    above, below, cosine, sine = field.measures(cells).mean(axis=1).tolist()
    above, below = 2 * REACH / CELL * np.exp([above, below])
    if len(points) < max(2, 0.03 * (above + below) ** 2):
        return
    middle, offsets = middle_of(points, axis_of(points, cosine, sine), above + below)
    if tries == len(LEVELS) or np.abs(offsets).max() < ASTRAY * (above + below) + 1:
        short = CORE * (above + below)
        yield Track(middle, above, below).longer(short, short)
        return
    if tries:
        sides = [field.core[points[:, 1], points[:, 0]] > LEVELS[tries]]
    else:
        by_hand = field.kinds[OF_HAND].take(cells) > field.kinds[OF_PRINT].take(cells)
        sides = [by_hand, ~by_hand]
    parts = [part for side in sides if side.any() for part in connected(points[side])]
    for part in parts if sum(map(len, parts)) > len(points) / 3 else [points]:
        yield from pieces_of(field, part, tries + 1)


def connected(points: np.ndarray) -> list[np.ndarray]:
    patch = patch_of(points[:, 1], points[:, 0])
    rows, columns, component = Components(patch.mask).pixels()
    return [np.column_stack([columns[own] + patch.x, rows[own] + patch.y]) for own in members(component)]


def axis_of(points: np.ndarray, cosine: float, sine: float) -> np.ndarray:
    """To the right or down. A long core shows its axis; of a short one only the net knows it."""
    centred = points - points.mean(axis=0)
    (wide, slanted), (_, tall) = (centred.T @ centred).tolist()
    if np.hypot(wide - tall, 2 * slanted) > 0.9 * (wide + tall):
        cosine, sine = wide - tall, 2 * slanted
    elif cosine > 3 * abs(sine) or np.hypot(cosine, sine) < 0.5:
        return LEVEL
    angle = (np.arctan2(sine, cosine) / 2 + np.pi / 3) % np.pi - np.pi / 3
    return np.array([np.cos(angle), np.sin(angle)])


def joined(field: Field, pieces: list[Track]) -> list[Track]:
    """Pieces that go on one from another are one line, unless the net sees it end there."""
    if len(pieces) < 2:
        return pieces
    head, tail = (np.array([piece.middle[end] for piece in pieces]) for end in (0, -1))
    height, length = np.array([(piece.height, piece.length) for piece in pieces]).T
    direction = np.array([piece.direction for piece in pieces])
    reach = LONGEST_GAP * height[:, None]
    one, other = pairs_within(np.hstack([tail - reach, tail + reach]), np.hstack([head, head]))
    way = direction[np.where(length[one] > length[other], one, other)]
    step, smaller = head[other] - tail[one], np.minimum(height[one], height[other])
    along, across = (step * way).sum(axis=1), np.abs(step[:, 1] * way[:, 0] - step[:, 0] * way[:, 1])
    end = cv2.dilate(field.end, np.ones((3, 3), np.uint8))
    ended = np.mean([end.take(cells_of(field, tail[one])), end.take(cells_of(field, head[other]))], axis=0)
    # To the net a wide space looks like a gutter, and only a gutter has more ends above and below it.
    flush = is_flush(tail, direction, height)[one] | is_flush(head, direction, height)[other]
    by_hand = np.array([leans_to_hand(field, cells_of(field, piece.middle)) for piece in pieces])
    parted = (ended >= ENDED) & (flush | (by_hand[one] != by_hand[other]))
    goes_on = (along > -np.minimum(smaller, np.minimum(length[one], length[other]) / 2)) & ~parted
    goes_on &= (across < 0.4 * smaller + 0.1 * along) & (np.maximum(height[one], height[other]) < UNLIKE * smaller)
    short = length < 1.5 * height  # such a piece shows no direction of its own
    goes_on &= ((direction[one] * direction[other]).sum(axis=1) > 0.9) | (short[one] != short[other])
    # A scrap of core beside a break must not take the place of the line's other part.
    distance = np.abs(along) + 3 * across + smaller * (short[one] | short[other])
    following, preceding = dict[int, int](), dict[int, int]()
    for pair in np.flatnonzero(goes_on)[np.argsort(distance[goes_on])]:
        if one[pair] not in following and other[pair] not in preceding:
            following[one[pair]], preceding[other[pair]] = other[pair], one[pair]
    tracks = []
    for number in (number for number in range(len(pieces)) if number not in preceding):
        chain = [number]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        tracks.append(one_track([pieces[link] for link in chain]))
    return tracks


def parted_at_gutters(field: Field, tracks: list[Track]) -> list[Track]:
    """A core can run on across a narrow gutter. That shows as a space, and by lines that begin flush above and below.

    Of these three signs, two are enough for a line that itself begins flush with a column.
    """
    if len(tracks) < 4:
        return tracks
    head, direction = (np.array(each) for each in zip(*((track.middle[0], track.direction) for track in tracks)))
    flush = is_flush(head, direction, np.array([track.height for track in tracks]))
    starts, parts = head[flush], []
    for track, in_column in zip(tracks, flush):
        offsets = (starts - track.middle[0]) / track.height
        along, across = offsets @ track.direction, offsets @ track.down
        near = (along > FLUSH[1]) & (along < track.length / track.height - 1) & (np.abs(across) < FLUSH[1])
        if near.sum() > 1:
            start = np.sort(along[near])[near.sum() // 2]
            rows = across[near & (np.abs(along - start) < FLUSH[0])]
            stops = track.height * (start - np.linspace(0.3, 1.3, 6))
            ends = np.array([track.longer(0, stop - track.length).middle[-1] for stop in stops])
            writing = field.writing.take(cells_of(field, ends))
            signs = writing.min() < 0.5, (rows < 0).any(), (rows > 0).any()
            among_columns = in_column and len(rows) > 2 and np.abs(rows).min() < NEXT_ROW
            if sum(signs) >= 3 - among_columns:
                parts.append(track.longer(0, stops[writing.argmin()] - track.length))
                track = track.longer(-stops[0], 0)
        parts.append(track)
    return parts


def outermost(field: Field, tracks: list[Track]) -> list[Track]:
    """Without those that lie in the body of a larger one of their kind: a stroke of a large letter can get a core."""
    if len(tracks) < 2:
        return tracks
    centres = np.array([track.middle.mean(axis=0) for track in tracks])
    bands = [track.band(track.above, track.below).astype(np.float32) for track in tracks]
    boxes = np.array([(*band.min(axis=0), *band.max(axis=0)) for band in bands])
    size, kept = np.array([track.length * track.height for track in tracks]), np.ones(len(tracks), bool)
    for outer, inner in zip(*pairs_within(boxes, np.hstack([centres, centres]))):
        if size[inner] < size[outer] and cv2.pointPolygonTest(bands[outer], centres[inner].tolist(), False) > 0:
            kinds = {leans_to_hand(field, cells_of(field, tracks[each].middle)) for each in (outer, inner)}
            kept[inner] &= len(kinds) > 1 and tracks[inner].length > 2 * tracks[inner].height
    return list(compress(tracks, kept))


def is_flush(ends: np.ndarray, direction: np.ndarray, height: np.ndarray) -> np.ndarray:
    """Which of these ends of pieces stand in a column of ends. A headline stands in none with small print."""
    reach = FLUSH[1] * height[:, None]
    one, other = pairs_within(np.hstack([ends - reach, ends + reach]), np.hstack([ends, ends]))
    aligned = np.abs(((ends[other] - ends[one]) * direction[one]).sum(axis=1)) < FLUSH[0] * height[one]
    return np.bincount(one[aligned & (height[one] < UNLIKE * height[other])], minlength=len(ends)) >= 3


def leans_to_hand(field: Field, cells: np.ndarray) -> bool:
    return bool(field.kinds[OF_HAND].take(cells).sum() > field.kinds[OF_PRINT].take(cells).sum())


def one_track(chain: list[Track]) -> Track:
    if len(chain) == 1:
        return chain[0]
    middle = np.vstack([piece.middle for piece in chain])
    above, below = np.average([(x.above, x.below) for x in chain], axis=0, weights=[x.length for x in chain])
    return Track(middle[np.argsort(middle @ (middle[-1] - middle[0]))], above, below)


def without_core(field: Field, covered: np.ndarray) -> list[Track]:
    """Tracks for the writing that lies away from all the `covered` cells. The trees will judge whether it is any."""
    rows, columns, component = Components(morph(field.writing > 0.5, cv2.MORPH_CLOSE, 5, 1)).pixels()
    free = ~covered[rows, columns]
    count, alone = np.bincount(component), np.bincount(component, free)
    free &= ((alone >= FEWEST_CELLS) & (alone > 0.5 * count))[component]
    points = np.column_stack([columns[free], rows[free]])
    return [through_ink(points[own], LEVEL).scaled(1 / field.scale) for own in members(component[free])]
