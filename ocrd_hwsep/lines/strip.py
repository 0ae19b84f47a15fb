"""One line, set straight and upright, with its ink."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays.patch import Patch
from ..arrays.raster import kernel, morph, quantile, resize
from ..images.tone import darkness, to_grey
from .colour import absorption
from .rows import Frame
from .track import Track
from .words import Cutout

TEXT_HEIGHT = 0.62  # of a line's height: about that of its usual letter
MARGIN = (0.5, 0.3)  # heights of paper at a strip's ends, and above and below
FAINTEST = 12  # darkness, of 255, below which nothing is ink
RULE = 5  # heights: a level run of ink that is so long is a ruled line


class Sheet:
    """An image that strips are cut from, with `scale` of their pixels to one of its own."""

    def __init__(self, image: np.ndarray, scale: float) -> None:
        self.scale, self.colour = scale, image if image.ndim == 3 else None
        # A strip takes every pixel of what it is cut from, or at least every second.
        self.reduction = 2.0 ** min(0, np.ceil(np.log2(scale)))
        self.grey = resize(to_grey(image), self.reduction)
        self.paper = quantile(self.grey[::16, ::16], 0.7)


@dataclass(eq=False)
class Strip:
    frame: Frame
    middle: int  # the row of the track
    height: float  # of the line
    grey: np.ndarray
    dark: np.ndarray
    ink: np.ndarray  # all that is dark enough, the neighbours' too

    def cutout(self, word: Patch, sheet: Sheet) -> Cutout:
        grey, dark = self.grey[word.window], self.dark[word.window]
        colour = absorption(word, dark, sheet.colour, self.frame.under(word))
        return Cutout(word.x, word.y, word.mask, grey, dark, colour, self.frame.text_height, 0)


def straighten(sheet: Sheet, track: Track, height: float | None = None) -> Strip:
    """The strip along a track. Give the `height` of the letters if the track is wider than they are."""
    height = max(4.0, (height or track.height) * sheet.scale)
    ends, sides = (round(share * height) + 1 for share in MARGIN)
    middle = round(track.above * sheet.scale) + sides
    x = np.arange(round(track.length * sheet.scale) + 2 * ends, dtype=np.float32)
    y = np.arange(middle + round(track.below * sheet.scale) + sides, dtype=np.float32)
    axes = np.column_stack([track.direction, track.down])
    along, across = ((track.middle - track.middle[0]) @ axes * sheet.scale).T
    origin = track.middle[0] - axes @ (ends, middle) / sheet.scale
    frame = Frame(
        np.column_stack([axes / sheet.scale, origin]), TEXT_HEIGHT * height, np.interp(x, along + ends, across)
    )
    to_sheet, bend = (frame.to_image + (0, 0, 0.5)) * sheet.reduction - (0, 0, 0.5), frame.bend.astype(np.float32)
    maps = ((a * x + b * bend + c) + b * y[:, None] for a, b, c in to_sheet.tolist())
    method = cv2.INTER_CUBIC if sheet.scale > 1.3 else cv2.INTER_LINEAR
    grey = cv2.remap(sheet.grey, *maps, method, borderMode=cv2.BORDER_REPLICATE)
    sample = grey[::2, ::3]
    if (usual := quantile(sample, 0.5)) < 0.6 * sheet.paper and sample.mean() > usual + 8:  # white on a dark band
        grey = cv2.bitwise_not(grey)
    dark = darkness(grey, 0.9 * height)
    return Strip(frame, middle, height, grey, dark, unruled(inked(dark, middle, height), height))


def inked(dark: np.ndarray, middle: int, height: float) -> np.ndarray:
    """Ink is what is nearly half as dark as the line's strokes nearby, and clear of the paper's grain."""
    reach = round(0.3 * height)
    peak = cv2.reduce(dark[max(0, middle - reach) : middle + reach + 1], 0, cv2.REDUCE_MAX)
    strong = quantile(peak, 0.85)
    grain = 2 * quantile(dark[::2, ::3], 0.35) + 4
    floor = max(FAINTEST, min(max(grain, 0.22 * strong), 0.6 * strong))
    peak = cv2.blur(cv2.dilate(peak, kernel(height, 1)), (int(height / 2) | 1, 1))
    return dark > np.maximum(0.45 * peak, floor).astype(np.uint8)


def unruled(ink: np.ndarray, height: float) -> np.ndarray:
    """Without the rules that run along the strip, or right across it."""
    # Growing the ink lets a run follow a rule that is a little askew.
    along = morph(morph(ink, cv2.MORPH_DILATE, 1, 3), cv2.MORPH_ERODE, RULE * height, 1)
    if ink.shape[1] > RULE * height and along.any():
        along = morph(along, cv2.MORPH_DILATE, RULE * height, 1)
        along &= ink & ~morph(along, cv2.MORPH_OPEN, 1, 0.3 * height + 2)  # what is thicker is dense writing
        ink = ink & ~along
        # A stroke that crosses a rule goes on at its other side: give it back the piece between.
        ink |= along & morph(ink, cv2.MORPH_CLOSE, 1, 0.25 * height)
    across = cv2.reduce(ink.view(np.uint8), 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S) > 0.93 * len(ink)
    return ink & ~morph(across, cv2.MORPH_DILATE, 3, 1) if across.any() else ink
