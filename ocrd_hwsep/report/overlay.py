"""A scan with its segments and marks in the colours of their classes."""

from collections.abc import Iterable

import cv2
import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ..arrays.raster import resize
from ..layout import Mark, Region, Segment

# From Okabe and Ito's palette for colour-blind readers, and one from Tol's. Blues are print, oranges handwriting.
COLOURS = {
    "printed": "#0072b2",
    "typewritten": "#56b4e9",
    "handwritten": "#d55e00",
    "medieval": "#e69f00",
    "noise": "#8c8c8c",
    "mixed": "#cc79a7",
    "uncertain": "#333333",
    "stamp": "#009e73",
    "signature": "#882255",
}


def kind_of(segment: Segment | Mark) -> str:
    """A key of `COLOURS`."""
    if isinstance(segment, Mark):
        return segment.kind
    if isinstance(segment, Region) and segment.mixed:
        return "mixed"
    return segment.label.kind if segment.label else "uncertain"


def draw_overlay(
    pixels: np.ndarray,
    segments: Iterable[Segment | Mark],
    scale: float = 1.0,
    tint: float = 0.22,
    outlined: bool = True,
) -> Image.Image:
    """`pixels` is `scale` times the size of the page that the segments lie on."""
    picture = np.array(Image.fromarray(pixels).convert("RGB"))
    shapes = [
        ([(segment.polygon * scale).round().astype(np.int32)], ImageColor.getrgb(COLOURS[kind_of(segment)]))
        for segment in segments
    ]
    tinted = picture.copy()
    for polygon, colour in shapes:
        cv2.fillPoly(tinted, polygon, colour)
    picture = cv2.addWeighted(picture, 1 - tint, tinted, tint, 0)
    for polygon, colour in shapes if outlined else ():
        cv2.polylines(picture, polygon, True, colour, 1, cv2.LINE_AA)
    return Image.fromarray(picture)


def with_legend(overlay: Image.Image, kinds: set[str]) -> Image.Image:
    """The overlay above a strip that names the colours of `kinds`."""
    size = overlay.width // max(40, 10 * len(kinds))
    framed = Image.new("RGB", (overlay.width, overlay.height + 3 * size), "white")
    framed.paste(overlay)
    draw, font = ImageDraw.Draw(framed), ImageFont.load_default(size)
    x, y = 3.4 * size, overlay.height + size
    for kind in (kind for kind in COLOURS if kind in kinds):
        draw.rounded_rectangle((x, y, x + size, y + size), size / 5, COLOURS[kind])
        draw.text((x + 1.4 * size, y + size / 2), kind, "black", font, anchor="lm")
        x += 3 * size + draw.textlength(kind, font)
    return framed


def shrink(pixels: np.ndarray, longest: int) -> np.ndarray:
    return resize(pixels, min(1, longest / max(pixels.shape[:2])))
