"""Cutting a region or a line out of the page, and turning it upright."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ....arrays.components import Components
from ....arrays.patch import Patch
from ....arrays.raster import pool
from ....clean.height import text_height
from ....clean.scan import Scan
from ....lines.colour import absorption
from ....lines.words import Cutout
from .directions import STEEPEST, direction
from .other_ways import level_type, turned_notes
from .sizes import other_sizes

STEEP = 8  # degrees: a block turned by more would cut across the level lines in it
NEGLIGIBLE = 2  # degrees that segmenters cope with, and that are not worth resampling for


@dataclass(eq=False)
class Block:
    """Part of a scan, upright. `to_scan` is the 2 by 3 affine map from its pixels to the scan's."""

    ink: np.ndarray
    grey: np.ndarray
    dark: np.ndarray
    dividers: np.ndarray
    to_scan: np.ndarray
    text_height: float

    def on_scan(self, points: np.ndarray) -> np.ndarray:
        return points @ self.to_scan[:, :2].T + self.to_scan[:, 2]

    def from_scan(self, points: np.ndarray) -> np.ndarray:
        return (points - self.to_scan[:, 2]) @ self.to_scan[:, :2]

    def part(self, patch: Patch, height: float) -> "Block":
        to_scan = np.c_[self.to_scan[:, :2], self.on_scan(np.array([patch.x, patch.y]))]
        window = patch.window
        return Block(patch.mask, self.grey[window], self.dark[window], self.dividers[window], to_scan, height)

    def cutout(self, patch: Patch, scan: Scan) -> Cutout:
        grey, dark = self.grey[patch.window], self.dark[patch.window]
        colour = absorption(patch, dark, scan.colour, self.to_scan)
        return Cutout(patch.x, patch.y, patch.mask, grey, dark, colour, self.text_height, 0)


def cut_block(scan: Scan, area: Patch) -> Block:
    """The ink under `area`, turned so that its lines are level."""
    window = area.window
    ink = scan.ink[window] & area.mask
    dividers = np.zeros_like(ink) if scan.dividers is None else scan.dividers[window]
    layers = [ink.view(np.uint8), scan.grey[window], scan.dark[window], dividers.view(np.uint8)]
    to_scan = np.array([[1.0, 0, area.x], [0, 1, area.y]])
    height = own_height(ink, scan.text_height)
    angle = direction(ink, height) if scan.skew is None else scan.skew
    if abs(angle) >= NEGLIGIBLE and ink.any():
        to_window, size = upright_frame(ink, angle)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        layers = [
            cv2.warpAffine(layer, to_window, size, flags=flags, borderValue=outside)
            for layer, outside in zip(layers, (0, 255, 0, 0))
        ]
        to_scan = to_window + to_scan * (0, 0, 1)
        if abs(angle) > 10:
            height = own_height(layers[0].view(bool), scan.text_height)
    return Block(layers[0].view(bool), layers[1], layers[2], layers[3].view(bool), to_scan, height)


def by_direction(scan: Scan, area: Patch) -> list[Block]:
    """The ink under `area`: what runs its main way, and then what runs otherwise."""
    if scan.skew is not None:
        return [cut_block(scan, area)]
    rest, *others = set_apart(area, turned_notes(scan.ink[area.window] & area.mask, scan.text_height))
    main = cut_block(scan, rest)
    # Not at a quarter turn, where the columns of a typewriter's letters would pass for level lines.
    if STEEP < np.degrees(np.arccos(main.to_scan[0, 0])) <= STEEPEST + 1:
        rest, *level = set_apart(rest, level_type(scan.ink[rest.window] & rest.mask, scan.text_height))
        if level:
            main, others = cut_block(scan, rest), others + level
    return [main, *(cut_block(scan, other) for other in others)]


def set_apart(whole: Patch, parts: list[Patch]) -> list[Patch]:
    """What is left of a patch, and then the parts, which were given in its own frame."""
    rest = whole.mask.copy() if parts else whole.mask
    for part in parts:
        rest[part.window] &= ~part.mask
    return [Patch(whole.x, whole.y, rest), *(Patch(whole.x + part.x, whole.y + part.y, part.mask) for part in parts)]


def by_size(block: Block) -> list[Block]:
    """The block without its passages of much smaller or larger text, and then these."""
    passages = other_sizes(block.ink, block.text_height)
    rest = set_apart(Patch(0, 0, block.ink), [patch for patch, _ in passages])[0]
    return [replace(block, ink=rest.mask), *(block.part(patch, height) for patch, height in passages)]


def own_height(ink: np.ndarray, page_height: float) -> float:
    """A block's text height, kept within reach of the page's: it may hold only specks, or one flourish."""
    # At a lower resolution the pieces of broken letters meet; but so would the lines of a taller block.
    step = max(1, round(page_height / 8)) if len(ink) < 4 * page_height else 1
    measured = text_height(Components(pool(ink, step)).stats * (1, 1, step, step, step * step))
    return float(np.clip(measured - step + 1 if measured else page_height, 0.25 * page_height, 5 * page_height))


def upright_frame(ink: np.ndarray, angle: float) -> tuple[np.ndarray, tuple[int, int]]:
    """The map from a frame turned by `angle` that just holds the ink, and that frame's size."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turn = np.array([[cos, -sin], [sin, cos]])
    rows = np.flatnonzero(ink.any(axis=1))
    ends = ink.argmax(axis=1)[rows], ink.shape[1] - 1 - cv2.flip(ink.view(np.uint8), 1).view(bool).argmax(axis=1)[rows]
    points = np.column_stack([np.concatenate(ends), np.tile(rows, 2)]) @ turn
    low, high = np.floor(points.min(axis=0)) - 2, np.ceil(points.max(axis=0)) + 3
    return np.c_[turn, turn @ low], (int(high[0] - low[0]), int(high[1] - low[1]))
