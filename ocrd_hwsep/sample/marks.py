"""Rubber stamps and signatures, as patches of ink."""

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .pen import draw_stroke, spline, word_strokes


def round_stamp(size: int, above: str, below: str, centre: str) -> Image.Image:
    """A die with its legend between two rings."""
    die = Image.new("L", (size, size))
    draw, middle = ImageDraw.Draw(die), size / 2
    for radius, width in ((0.49, 0.018), (0.462, 0.006), (0.3, 0.009)):
        draw.ellipse([(0.5 - radius) * size] * 2 + [(0.5 + radius) * size] * 2, outline=255, width=round(width * size))
    font = ImageFont.load_default(round(0.115 * size))
    for text, side in ((above, 1), (below, -1)):
        advances = np.array([font.getlength(letter) for letter in text]) + 0.016 * size
        for letter, along in zip(text, advances.cumsum() - advances / 2 - advances.sum() / 2):
            glyph = Image.new("L", die.size)
            _letters(glyph, (middle, middle - side * 0.38 * size), letter, 0.115 * size)
            die.paste(255, mask=glyph.rotate(-side * np.degrees(along / (0.35 * size)), Image.Resampling.BILINEAR))
    _letters(die, (middle, middle), centre, 0.15 * size)
    return die


def boxed_stamp(size: int, above: str, below: str, centre: str) -> Image.Image:
    """A die with three rows in a frame."""
    width, height = round(1.2 * size), round(0.62 * size)
    die = Image.new("L", (width, height))
    draw = ImageDraw.Draw(die)
    draw.rounded_rectangle((0, 0, width - 1, height - 1), 0.05 * size, outline=255, width=round(0.018 * size))
    for y in (0.32, 0.68):
        draw.line((0, y * height, width, y * height), 255, round(0.007 * size))
    for text, y, letter in ((above, 0.18, 0.115), (centre, 0.5, 0.16), (below, 0.82, 0.1)):
        _letters(die, (width / 2, y * height), text, letter * size)
    return die


def pressed(die: Image.Image, rng: np.random.Generator) -> np.ndarray:
    """The print of a die: askew, heavier on one side, and mottled as the pad inked it."""
    face = np.asarray(die.rotate(rng.uniform(4, 14) * rng.choice((-1, 1)), Image.Resampling.BICUBIC, expand=True))

    def noise(cells: int) -> np.ndarray:
        return cv2.resize(rng.standard_normal((cells, cells)), face.shape[::-1], interpolation=cv2.INTER_CUBIC)

    pressure = 0.8 + 0.13 * noise(3) + 0.08 * noise(14) + 0.16 * noise(130)
    spread = cv2.GaussianBlur(face / 255, (0, 0), 1.6)
    return (255 * np.clip(2.6 * spread * pressure - 0.75, 0, 1) * pressure.clip(0, 0.9)).astype(np.uint8)


def sign(layer: np.ndarray, x: float, y: float, size: float, rng: np.random.Generator) -> np.ndarray:
    """A signature that spells no name: an initial, a dwindling scrawl, and a flourish. Returns the pen's path."""
    initial = [stroke * 1.5 for stroke in word_strokes(rng.choice(list("ASTW")), rng)]
    scrawl = word_strokes("".join(rng.choice(list(letters)) for letters in ("lh", "eu", "mn", "un", "lfy", "un")), rng)
    width = np.vstack(scrawl)[:, 0].max()
    start = np.vstack(initial)[:, 0].max() - 1
    scrawl = [np.c_[start + path[:, 0], path[:, 1] * (1.1 - 0.85 * path[:, 0] / width)] for path in scrawl]
    end = scrawl[-1][-1]
    turns = np.array([end + (1.6, -0.9), end + (1.2, 0.5), (start + 2, 0.9), (0, 1.3), (start, 1.5), end + (2.5, 0.9)])
    flourish = spline(np.vstack([end, turns + rng.normal(0, 0.15, turns.shape)]), steps=24)
    rising = np.array([[1, -rng.uniform(0.05, 0.14)], [0, 1]])
    paths = [path @ rising * size + (x, y) for path in (*initial, *scrawl, flourish)]
    for path in paths:
        draw_stroke(layer, path, 0.11 * size, rng)
    return np.vstack(paths)


def _letters(die: Image.Image, centre: tuple[float, float], text: str, size: float) -> None:
    font = ImageFont.load_default(round(size))
    ImageDraw.Draw(die).text(centre, text, 255, font, anchor="mm", stroke_width=round(size / 40))
