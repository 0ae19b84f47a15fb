"""A picture of the worst false finds and misses."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

from ..arrays.raster import resize
from ..layout import Layout
from .scoring import Fault

WIDTH, HEIGHT, CAPTION = 320, 130, 14  # of a tile, in pixels
COLUMNS, ROWS = 6, 3  # for each kind of fault
OF_A_PAGE = 2  # of each kind, so that one bad page does not fill the sheet
FAULT = (220, 0, 0)
ROUTE_COLOURS = {"print": (0, 114, 178), "hand": (230, 140, 0)}


class Tile(NamedTuple):
    kind: str
    weight: float
    caption: str
    picture: np.ndarray


def tiles_of(image: np.ndarray, layout: Layout, faults: Sequence[Fault], caption: str) -> list[Tile]:
    by_kind = defaultdict(list)
    for fault in sorted(faults, key=lambda fault: -fault.weight):
        by_kind[fault.kind].append(fault)
    worst = (fault for own in by_kind.values() for fault in own[:OF_A_PAGE])
    return [Tile(fault.kind, fault.weight, caption, pictured(image, layout, fault.polygon)) for fault in worst]


def pictured(image: np.ndarray, layout: Layout, polygon: np.ndarray) -> np.ndarray:
    """The place with what is round it, outlined in red; the reported lines have the colours of their routes."""
    low, high = polygon.min(axis=0), polygon.max(axis=0)
    scale = min(1.5, *(np.array([WIDTH, HEIGHT]) * (0.85, 0.6) / (high - low + 1)))
    reach = np.array([WIDTH, HEIGHT]) / scale / 2
    last = np.subtract(image.shape[1::-1], 1)
    origin, far = (np.clip((low + high) / 2 + side * reach, 0, last).astype(int) for side in (-1, 1))
    part = resize(image[origin[1] : far[1] + 1, origin[0] : far[0] + 1], scale)[:HEIGHT, :WIDTH]
    part = part.copy() if part.ndim == 3 else cv2.cvtColor(part, cv2.COLOR_GRAY2RGB)
    lines = [(line.polygon, ROUTE_COLOURS.get(line.label.route)) for line in layout.lines() if line.label]
    for outline, colour in (*lines, (polygon, FAULT)):
        if colour:
            cv2.polylines(part, [np.int32((outline - origin) * scale)], True, colour, 1, cv2.LINE_AA)
    return part


def sheet_of(tiles: Iterable[Tile]) -> Image.Image:
    """For each kind of fault a heading with the number of its tiles, and the worst of them."""
    by_kind = defaultdict(list)
    for tile in sorted(tiles, key=lambda tile: (tile.kind, -tile.weight)):
        by_kind[tile.kind].append(tile)
    pitch, heading = HEIGHT + CAPTION + 4, 2 * CAPTION
    rows = {kind: min(ROWS, -(-len(own) // COLUMNS)) for kind, own in by_kind.items()}
    sheet = Image.new(
        "RGB", (COLUMNS * (WIDTH + 4), heading + sum(heading + pitch * n for n in rows.values())), "white"
    )
    draw, top = ImageDraw.Draw(sheet), 0
    for kind, own in by_kind.items():
        shown = own[: COLUMNS * ROWS]
        draw.text((4, top + 4), f"{kind}: the worst {len(shown)}", FAULT, font_size=1.4 * CAPTION)
        for number, tile in enumerate(shown):
            x, y = number % COLUMNS * (WIDTH + 4), top + heading + number // COLUMNS * pitch
            draw.text((x, y), tile.caption[-48:], "black", font_size=CAPTION - 2)
            sheet.paste(Image.fromarray(tile.picture), (x, y + CAPTION))
        top += heading + pitch * rows[kind]
    if not by_kind:
        draw.text((4, 4), "No false finds and no misses", "black", font_size=1.4 * CAPTION)
    return sheet
