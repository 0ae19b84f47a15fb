"""Painting over one kind of ink in the colour of the paper around it."""

from functools import cached_property

import cv2
import numpy as np

from ..arrays.raster import resize
from .masks import grown

HALO = 0.2  # text heights around a stroke that its blur and its faint edges reach


class Layers:
    """`print` and `hand` are the image with the other kind's ink painted over.

    `print_ink` and `hand_ink` are boolean masks of the ink that stays in each. Both hold what cannot be told apart.
    `buried_print` holds the outlines of printed rows that lie under handwritten lines, and in no printed line.
    """

    def __init__(
        self,
        image: np.ndarray,
        print_ink: np.ndarray,
        hand_ink: np.ndarray,
        text_height: float,
        buried_print: list[np.ndarray],
    ) -> None:
        """The masks and the text height may be at another resolution than the image."""
        self._image, self._text_height, self.buried_print = image, text_height, buried_print
        self._own = {"print": print_ink, "hand": hand_ink}
        self._ink = print_ink | hand_ink
        self._foreign = {route: self._to_paint(own) for route, own in self._own.items()}
        # From the image's pixels to those of the masks, both counted from their centres.
        across, down = np.divide(print_ink.shape[::-1], image.shape[1::-1])
        self._to_masks = np.array([(across, 0, (across - 1) / 2), (0, down, (down - 1) / 2), (0, 0, 1)])

    @cached_property
    def print(self) -> np.ndarray:
        return self.clip("print", self._image, np.eye(3))

    @cached_property
    def hand(self) -> np.ndarray:
        return self.clip("hand", self._image, np.eye(3))

    @cached_property
    def print_ink(self) -> np.ndarray:
        return _warp(self._own["print"], self._to_masks, self._image.shape)

    @cached_property
    def hand_ink(self) -> np.ndarray:
        return _warp(self._own["hand"], self._to_masks, self._image.shape)

    def has_foreign_ink(self, route: str, polygon: np.ndarray) -> bool:
        """Whether the route's layer differs from the image in the box around a polygon."""
        points = (polygon @ self._to_masks[:2, :2]).astype(int).clip(0)
        (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0) + 1
        return bool(self._foreign[route][top:bottom, left:right].any())

    def clip(self, route: str, derived: np.ndarray, transform: np.ndarray) -> np.ndarray:
        """The route's layer of an image derived from the page; `transform` leads from the page to its pixels."""
        matrix = self._to_masks @ np.linalg.inv(transform)
        if not self._foreign[route].any():
            return derived.copy()
        foreign = _warp(self._foreign[route], matrix, derived.shape)
        marked = grown(self._ink, HALO * self._text_height, HALO * self._text_height)
        # The paper is smooth, so that every few pixels of it will do.
        step = max(1, int(self._text_height / self._to_masks[0, 0] / 4))
        coarse = np.ascontiguousarray(derived[::step, ::step])
        clear = ~_warp(marked, matrix @ np.diag([step, step, 1]), coarse.shape)
        paper = _paper(coarse, clear, self._text_height / self._to_masks[0, 0] / step)
        return cv2.copyTo(cv2.resize(paper, derived.shape[1::-1]), foreign.view(np.uint8), derived.copy())

    def _to_paint(self, own: np.ndarray) -> np.ndarray:
        """The other kind's ink with its halo, as far as that is nearer to it than to the ink that stays."""
        foreign = self._ink & ~own
        if not foreign.any():
            return foreign
        # Both grow by a pixel at a time, into what the other has not reached.
        for _ in range(max(1, round(HALO * self._text_height))):
            own = grown(own, 1, 1) & ~foreign
            foreign = grown(foreign, 1, 1) & ~own
        return foreign


def _warp(mask: np.ndarray, to_mask: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(mask.view(np.uint8), to_mask[:2], shape[1::-1], flags=flags).view(bool)


def _paper(image: np.ndarray, clear: np.ndarray, text_height: float) -> np.ndarray:
    """A small picture of the page as if nothing were written on it: the mean of the clear pixels nearby."""
    scale = min(1.0, 2 / text_height)
    if not clear.any():
        return np.full_like(image, np.median(image[::3, ::3], axis=(0, 1)))
    size = resize(clear.view(np.uint8), scale).shape[::-1]

    def shrunk(pixels: np.ndarray) -> np.ndarray:
        return np.atleast_3d(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)).astype(np.float32)

    weight = shrunk(clear.view(np.uint8) * np.uint8(255)) / 255
    total = shrunk(cv2.copyTo(image, clear.view(np.uint8)))
    paper = total.sum(axis=(0, 1)) / max(weight.sum(), 1e-6)
    for reach in (15, 3):  # where a narrow window is all ink, the wider one shows through
        near_total, near_weight = (np.atleast_3d(cv2.blur(part, (reach, reach))) for part in (total, weight))
        paper = (near_total + 0.05 * paper) / (near_weight + 0.05)
    return paper.round().clip(0, 255).astype(np.uint8)
