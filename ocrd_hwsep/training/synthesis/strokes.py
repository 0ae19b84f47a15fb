"""Letters as paths of a pen: from the Hershey fonts, or traced along the middle of an outline font's glyph."""

from dataclasses import dataclass
from functools import cache, lru_cache

import cv2
import numpy as np

from . import fonts
from .text import Script

STEP = 0.09  # between the points of a stroke, in x-heights
TRACED_SIZE = 26
HERSHEY_X_HEIGHT = {"scripts": 10, "cursive": 10, "futural": 14}
_RING = (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)


@dataclass(eq=False)
class Glyph:
    """Strokes as rows of x and y in x-heights, y growing downwards from the baseline."""

    strokes: list[np.ndarray]
    advance: float
    headline: float | None = None  # the y of the bar that was taken off, for the writer to draw across the word


def resample(path: np.ndarray, step: float = STEP) -> np.ndarray:
    """The same path with even steps, and at least three points."""
    along = np.concatenate([[0], np.hypot(*np.diff(path, axis=0).T).cumsum()])
    stops = np.linspace(0, along[-1], max(3, round(along[-1] / step) + 1))
    return np.stack([np.interp(stops, along, path[:, 0]), np.interp(stops, along, path[:, 1])], axis=1)


def rounded(path: np.ndarray, passes: int) -> np.ndarray:
    """The path with its corners cut, as haste cuts them. Its ends stay."""
    path = path.copy()
    for _ in range(passes):
        path[1:-1] = (path[:-2] + path[1:-1] + path[2:]) / 3
    return path


@cache
def _hershey(name: str) -> dict[str, Glyph]:
    glyphs, scale = {}, HERSHEY_X_HEIGHT[name]
    for code, row in enumerate((fonts.HERSHEY / f"{name}.jhf").read_text("ascii").splitlines(), start=32):
        left, right = ord(row[8]) - ord("R"), ord(row[9]) - ord("R")
        paths = [np.array([ord(sign) - ord("R") for sign in part]).reshape(-1, 2) for part in row[10:].split(" R")]
        strokes = [resample((path - (left, 9)) / scale) for path in paths if len(path) > 1]
        if strokes:
            glyphs[chr(code)] = Glyph(strokes, (right - left) / scale)
    return glyphs


@cache
def _removable() -> list[np.ndarray]:
    """For the two passes of Guo and Hall's thinning: whether a pixel goes, by the code of its eight neighbours."""
    n, ne, e, se, s, sw, w, nw = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(bool)
    crossings = np.sum([~n & (ne | e), ~e & (se | s), ~s & (sw | w), ~w & (nw | n)], axis=0)
    pairs = np.minimum(np.sum([nw | n, ne | e, se | s, sw | w], 0), np.sum([n | ne, e | se, s | sw, w | nw], 0))
    simple = (crossings == 1) & (pairs >= 2) & (pairs <= 3)
    return [simple & ~((s | sw | ~nw) & w), simple & ~((n | ne | ~se) & e)]


def thin(mask: np.ndarray) -> np.ndarray:
    """The skeleton: one pixel wide, and connected as the mask is."""
    code = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)
    skeleton, before = mask.astype(np.uint8), -1
    while before != (before := int(skeleton.sum())):
        for goes in _removable():
            skeleton[goes[cv2.filter2D(skeleton, -1, code, borderType=cv2.BORDER_CONSTANT)]] = 0
    return skeleton.astype(bool)


def trace(skeleton: np.ndarray, shortest: float) -> list[np.ndarray]:
    """Paths of x and y that cover a skeleton, going straight on at crossings. Short spurs, such as serifs, go."""
    pixels = [(y, x) for y, x in np.argwhere(skeleton).tolist()]
    whole, left = set(pixels), set(pixels)
    around = {(y, x): [near for dy, dx in _RING if (near := (y + dy, x + dx)) in whole] for y, x in pixels}
    paths = []
    for start in sorted(pixels, key=lambda pixel: len(around[pixel]) > 1):
        if start not in left:
            continue
        path = [start]
        left.remove(start)
        while steps := [near for near in around[path[-1]] if near in left]:
            (y, x), (y0, x0) = path[-1], path[max(0, len(path) - 6)]
            ahead = [((b - y) * (y - y0) + (a - x) * (x - x0)) / (abs(b - y) + abs(a - x)) ** 0.5 for b, a in steps]
            path.append(steps[ahead.index(max(ahead))])
            left.remove(path[-1])
        head = [near for near in around[start] if near not in left and near not in path[:3]][:1]
        tail = [near for near in around[path[-1]] if near not in path[-3:]][:1]
        if len(path) >= shortest or not (head or tail):
            paths.append(np.array(head + path + tail, float)[:, ::-1])
    return paths


@lru_cache(30_000)
def glyph(font: str, script: Script, unit: str) -> Glyph | None:
    """`font` is a key of HERSHEY_X_HEIGHT or a font file. None if it lacks the unit."""
    if font in HERSHEY_X_HEIGHT:
        return _hershey(font).get(unit)
    mark = fonts.render(font, script, unit, TRACED_SIZE)
    if mark is None:
        return None
    skeleton, headline = thin(cv2.dilate(mark.cover, np.ones((2, 2))) > 0.35), None
    if script.headline and unit[0].isalpha():
        top = max(0, mark.baseline - round(1.12 * script.height * TRACED_SIZE))
        row = top + int(skeleton[top : top + TRACED_SIZE // 2].sum(axis=1).argmax())
        skeleton[max(0, row - 1) : row + 2] = False
        headline = (row - mark.baseline) / TRACED_SIZE
    paths = trace(skeleton, TRACED_SIZE * 0.17)
    strokes = [resample((rounded(path, 2) - (mark.start, mark.baseline)) / TRACED_SIZE) for path in paths]
    return Glyph(strokes, mark.advance / TRACED_SIZE, headline) if strokes else None
