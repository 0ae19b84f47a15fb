"""A small cursive hand, drawn from pen strokes so that it needs no font."""

import cv2
import numpy as np

# Points that the pen passes, with the baseline at 0 and small letters 10 high. The first stroke of a small letter
# joins its neighbours; the pen is lifted at "|".
BOWL = "1,6 4,10 7,9 4,10 1,7 0,3 2,0 5,3 7,9"
LOOP = "3,9 6,18 4,22 2,16"
LETTERS = {
    "a": f"{BOWL} 7,4 8,0 11,2",
    "b": f"{LOOP} 1,6 2,1 5,0 7,4 6,9 7,7 10,7",
    "c": "1,6 4,10 6,9 4,10 1,7 0,3 3,0 8,2",
    "d": f"{BOWL} 8,20 7,9 7,2 9,0 11,2",
    "e": "1,3 5,7 4,10 1,8 1,2 4,0 8,2",
    "f": f"{LOOP} 1,0 1,-10 3,-11 4,-5 2,1 7,2",
    "g": f"{BOWL} 7,0 6,-9 3,-12 1,-9 5,-3 10,2",
    "h": f"{LOOP} 1,0 2,4 6,10 8,7 8,1 10,0 12,2",
    "i": "1,6 2,10 2,3 3,0 6,2 | 2,15 3,16",
    "k": f"{LOOP} 1,0 2,5 6,10 8,8 3,5 6,3 8,0 11,2",
    "l": f"{LOOP} 1,5 3,0 7,2",
    "m": "0,7 2,10 3,7 2,0 4,6 7,10 8,7 8,0 9,6 12,10 14,7 14,1 16,0 18,2",
    "n": "0,7 2,10 3,7 2,0 4,6 7,10 9,7 9,1 11,0 13,2",
    "o": "1,6 4,10 1,7 0,3 3,0 6,3 6,8 4,10 5,7 9,7",
    "p": "1,6 2,11 2,0 1,-11 2,2 5,9 8,8 8,3 4,0 8,0 11,2",
    "r": "1,7 2,11 3,9 6,9 5,3 7,0 10,2",
    "s": "1,6 3,11 4,7 6,3 4,0 1,1 5,0 9,2",
    "t": "1,7 3,17 2,7 2,1 4,0 7,2 | -1,11 4,12 9,12",
    "u": "1,6 2,10 1,3 3,0 6,3 8,10 8,3 9,0 12,2",
    "v": "0,7 2,10 2,4 4,0 7,5 7,10 8,7 11,7",
    "w": "1,6 2,10 1,3 3,0 6,3 7,9 7,3 9,0 12,4 12,10 13,7 16,7",
    "y": "1,6 2,10 1,3 3,0 6,3 8,10 7,0 6,-9 3,-12 1,-9 5,-3 11,2",
    "A": "-2,2 1,0 6,10 11,21 11,10 12,1 15,1 | 3,8 9,8 15,10",
    "S": "12,17 10,21 5,19 4,14 9,8 10,3 5,0 0,2 1,6",
    "T": "9,20 8,10 6,1 2,0 0,3 | -1,16 2,20 10,20 18,22",
    "W": "-2,17 1,21 3,16 3,0 7,8 10,16 10,7 11,0 16,9 17,18 15,21",
    "1": "0,11 4,16 4,8 3,0",
    "2": "0,12 3,16 7,14 5,7 0,0 3,1 9,0",
    ",": "1,1 1,-1 -1,-4",
    ".": "1,0 2,1",
}
SLANT = 0.42


def word_strokes(word: str, rng: np.random.Generator) -> list[np.ndarray]:
    """The pen's paths in units of a small letter's height, y downwards. No two letters come out alike."""
    strokes: list[np.ndarray] = []
    joined: list[np.ndarray] = []
    left = 0.0
    for letter in word:
        size = rng.normal((1.05, 1), (0.11, 0.09)) / 10
        shape = np.diag(size) + [[0, 0], [rng.normal(0, 0.007), 0]]
        start = left, rng.normal(0, 0.05)
        body, *marks = (_points(stroke) @ shape + start for stroke in LETTERS[letter].split("|"))
        strokes += marks
        if joined and (not letter.islower() or rng.random() < 0.08):
            strokes.append(np.vstack(joined))
            joined = []
        (joined if letter.islower() else strokes).append(body)
        left = body[-1, 0] + 0.15 if letter.islower() else body[:, 0].max() + 0.3
    strokes += [np.vstack(joined)] if joined else []
    lean = np.array([[1, rng.normal(0, 0.02)], [rng.normal(SLANT, 0.04), -1]])
    return [spline(stroke + rng.normal(0, 0.035, stroke.shape)) @ lean for stroke in strokes]


def draw_stroke(canvas: np.ndarray, path: np.ndarray, nib: float, rng: np.random.Generator) -> None:
    """Ink a path, wider and darker where the pen moves down."""
    step = np.gradient(path, axis=0)
    down = np.clip(step[:, 1] / (np.hypot(*step.T) + 1e-9), 0, 1)
    pressure = 0.6 + 0.6 * down + 0.12 * np.sin(np.arange(len(path)) / 23 + rng.uniform(0, 7))
    points = path.round().astype(int).tolist()
    for index in np.argsort(pressure[1:]):
        shade, width = min(255, 130 + 110 * pressure[index]), max(1, round(nib * pressure[index]))
        cv2.line(canvas, points[index], points[index + 1], shade, width)


def _points(stroke: str) -> np.ndarray:
    return np.array([point.split(",") for point in stroke.split()], float)


def spline(points: np.ndarray, steps: int = 6) -> np.ndarray:
    """The Catmull-Rom curve through the points."""
    padded = np.vstack([points[:1], points, points[-1:]])
    basis = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
    weights = np.vander(np.arange(steps) / steps, 4, increasing=True) @ basis
    return np.vstack([*(weights @ padded[first : first + 4] for first in range(len(points) - 1)), points[-1:]])
