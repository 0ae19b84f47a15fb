"""Which pixels belong to a given region or line. Ink that two of them shared would be its own perfect twin."""

from collections.abc import Callable

import cv2
import numpy as np

from ..arrays.patch import Patch, patch_of
from ..arrays.raster import pixels_of
from ..layout import Line, Region, Word


def area_of(polygons: list[np.ndarray], shape: tuple[int, ...]) -> Patch | None:
    """The pixels inside the polygons, or None if they lie off the image."""
    polygons = [polygon.clip(-(2**20), 2**20).round().astype(np.int32) for polygon in polygons]
    points = np.vstack(polygons)
    low, high = points.min(axis=0).clip(0), np.minimum(points.max(axis=0) + 1, shape[1::-1])
    if (high <= low).any():
        return None
    mask = np.zeros((high - low)[::-1], np.uint8)
    for polygon in polygons:
        cv2.fillPoly(mask, [(polygon - low).astype(np.int32)], 1)
    return Patch(int(low[0]), int(low[1]), mask.view(bool))


def region_areas(regions: list[Region], scale: float, shape: tuple[int, ...]) -> list[Patch | None]:
    """Where regions overlap or nest, the smaller has the pixels."""
    areas = [area_of([region.polygon * scale], shape) for region in regions]
    taken = np.zeros(shape, bool)
    for area in sorted(filter(None, areas), key=lambda area: np.count_nonzero(area.mask)):
        window = taken[area.window]
        area.mask &= ~window
        window |= area.mask
    return areas


def line_areas(lines: list[Line], scale: float, shape: tuple[int, ...]) -> dict[Line, Patch]:
    """Where lines overlap, a pixel goes to the one that it lies deepest in. Lines off the image are left out.

    A line keeps all its pixels if it has words, or if it lies mostly inside others and would be left without a label.
    """
    outlines = {line: [segment.polygon * scale for segment in (line, *line.words)] for line in lines}
    areas = {line: area for line in lines if (area := area_of(outlines[line], shape))}
    deepest, depths = np.zeros(shape, np.uint8), {}
    for line, area in areas.items():
        framed = np.pad(area.mask, 1).view(np.uint8)
        depths[line] = cv2.distanceTransform(framed, cv2.DIST_L1, 3, dstType=cv2.CV_8U)[1:-1, 1:-1]
        np.maximum(deepest[area.window], depths[line], out=deepest[area.window])
    for line, area in areas.items():
        own = area.mask & (depths[line] == deepest[area.window])
        if not line.words and np.count_nonzero(own) > 0.4 * np.count_nonzero(area.mask):
            area.mask = own
    return areas


def given_patches(words: list[Word], ink: np.ndarray, onto_ink: Callable[[np.ndarray], np.ndarray]) -> dict[int, Patch]:
    """The ink of each given word that has any, by the word's index, from left to right."""
    patches = {}
    for index, word in enumerate(words):
        if area := area_of([onto_ink(word.polygon)], ink.shape):
            rows, columns = pixels_of(ink[area.window] & area.mask)
            if len(rows):
                patches[index] = patch_of(rows + area.y, columns + area.x)
    return dict(sorted(patches.items(), key=lambda item: item[1].x))
