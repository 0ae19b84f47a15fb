"""Pictures, ornaments, music and stamps, set on a sheet."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ...layout import CLASSES, NOISE, Label, Region
from ..pages import PICTURED, STAMPED
from .artwork import country, diagram, engraving, fleurons, music, plant, scrollwork
from .author import Author, Colour
from .clutter import BLACK, barcode, ornament, photograph, picture
from .fonts import Imprint
from .sheet import Sheet, rectangle, turned
from .stamps import INKS, ROUND, Die, cancellation, impression, pressed
from .text import pick, weighted

Drawing = Callable[[Generator, int, int, float], np.ndarray]
DRAWINGS: dict[str, dict[Drawing, float]] = {
    "image": {barcode: 0.5, picture: 1.5, photograph: 3, engraving: 4, plant: 2, country: 2.5, diagram: 2.5},
    "decoration": {ornament: 1, scrollwork: 1.5, fleurons: 1},
    "music": {music: 1},
}
TINTS = (70, 50, 30), (75, 85, 45), (30, 50, 110), (140, 45, 40), (40, 90, 70)


def figure(
    rng: Generator, sheet: Sheet, left: float, top: float, width: float, height: float, enclose: bool, kind: str = ""
) -> float:
    """One of `DRAWINGS` within the box, in a region of its own if `enclose`. Returns its height."""
    kind = kind or weighted(rng, {"image": 2, "decoration": 1})
    draw = weighted(rng, DRAWINGS[kind])
    cover = draw(rng, int(width), int(height), sheet.size)
    left += (width - cover.shape[1]) / 2
    tinted = rng.random() < (0.7 if draw in (plant, photograph) else 0.15)
    sheet.mark(kind, cover, left, top, pick(rng, TINTS) if tinted else BLACK, PICTURED)
    if enclose:
        polygon = rectangle(left, top, left + cover.shape[1], min(sheet.height - 1, top + len(cover)))
        sheet.pictures.append(Region(polygon, label=Label(CLASSES[NOISE])))
    return len(cover)


def postage(rng: Generator, size: float) -> tuple[np.ndarray, Colour]:
    """A postage stamp: a small, dense picture of one colour, in a frame. It is no stamp in the sense of a mark."""
    wide, tall = (size * rng.uniform((8, 10), (12, 14))).astype(int).tolist()
    scene = pick(rng, [photograph, picture])(rng, wide, tall, size / 2)
    framed = np.pad(rng.uniform(0.1, 0.4) + 0.6 * scene, int(size * rng.uniform(0.2, 1)) + 1, constant_values=0.8)
    return framed, pick(rng, [*TINTS, *INKS[:7]])


def stamp(rng: Generator, sheet: Sheet, clerk: Author | None) -> None:
    """A stamp, in the clear if there is room and the clerk cares. A `clerk` may write into it."""
    size = sheet.size * rng.uniform(0.5, 1.1)
    cover, colour, form = impression(rng, size)
    degrees = rng.uniform(-180, 180) if form in ROUND and rng.random() < 0.5 else rng.normal(0, pick(rng, [2, 12]))
    cover = turned(Imprint(np.asarray(cover, np.float32), 0), degrees)[0].cover
    tall, wide = cover.shape
    for left, top in rng.uniform(0, 1, (pick(rng, [1, 40]), 2)) * (sheet.width - wide, sheet.height - tall):
        if sheet.is_free(left, top, left + wide, top + tall):
            break
    if form == "postmark" and rng.random() < 0.55:
        x, y = rng.uniform(-0.4, 0.6, 2) * (wide, tall) + (left, top)
        paid, tint = postage(rng, size)
        if sheet.is_free(x, y, x + paid.shape[1], y + len(paid)):
            sheet.mark("image", paid, x, y, tint, PICTURED)
    sheet.mark("stamp", cover, left, top, colour, STAMPED)
    if form == "postmark" and rng.random() < 0.4:
        sheet.lay(pressed(rng, cancellation(rng, Die(rng, size)), size), left + wide, top + tall / 6, colour, STAMPED)
    if clerk and form == "boxed" and rng.random() < 0.6:
        sheet.new_region()
        sheet.write(clerk, left + 0.25 * wide, top + 0.85 * tall, 0.7 * wide, "number", 1)
