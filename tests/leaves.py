"""Drawn pages that know their lines. They need no installed font."""

from itertools import cycle, islice

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrd_hwsep.sample.pen import draw_stroke, word_strokes

PAPER, BLACK, BLUE = (240, 234, 218), (30, 28, 28), (35, 45, 120)
TEXT = """Every spring the orchard is walked from the upper wall down to the brook, and each tree that has lost a branch
in the winter is entered with its row and its kind. Grafts are cut early and kept in damp sand until the bark lifts."""


def typed(text, size=28):
    """The cover of its ink, from 0 to 1."""
    font = ImageFont.load_default(size)
    image = Image.new("L", (int(font.getlength(text)) + 4, int(1.4 * size)))
    ImageDraw.Draw(image).text((2, 0), text, 255, font)
    return np.float32(image) / 255


def penned(text, size=16, seed=0):
    rng, x, layer = np.random.default_rng(seed), 2 * size, np.zeros((11 * size, 4 * size * (len(text) + 2)), np.uint8)
    for word in text.split():
        paths = [2 * size * stroke + (x, 7 * size) for stroke in word_strokes(word, rng)]
        for path in paths:
            draw_stroke(layer, path, 0.27 * size, rng)
        x = np.vstack(paths)[:, 0].max() + 2.2 * size
    left, top, width, height = cv2.boundingRect(layer)
    cover = np.float32(layer[top : top + height, left : left + width]) / 255
    return cv2.resize(cover, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def turned(cover, degrees):
    return np.asarray(Image.fromarray(cover).rotate(degrees, Image.Resampling.BILINEAR, expand=True))


class Leaf:
    def __init__(self, width=1200, height=1100):
        self.pixels = np.float32(np.random.default_rng(0).normal(PAPER, 1.5, (height, width, 3)))
        self.lines = []  # the route of each, and the places of its ink

    @property
    def image(self):
        return np.uint8(self.pixels.clip(0, 255))

    def put(self, cover, left, top, route=None, colour=None):
        """Without a route, it is no writing."""
        part = self.pixels[top : top + len(cover), left : left + cover.shape[1]]
        part += cover[..., None] * ((colour or (BLUE if route == "hand" else BLACK)) - part)
        self.lines += [(route, np.argwhere(cover > 0.5 * cover.max()) + (top, left))] * bool(route)
        return self

    def text(self, left, top, width, rows, size=28, leading=1.5, colour=None, typed=typed):
        words, font = islice(cycle(TEXT.split()), left + top, None), ImageFont.load_default(size)
        for row in range(rows):
            line = next(words)
            while font.getlength(longer := f"{line} {next(words)}") < width:
                line = longer
            self.put(typed(line, size), left, top + round(leading * size * row), "print", colour)
        return self

    def found(self, layout):
        """For each reported line in the order of reading: its route, and the true lines that it holds whole."""
        reported = []
        for line in layout.lines():
            inside = cv2.fillPoly(np.zeros(self.pixels.shape[:2], np.uint8), [line.polygon.astype(np.int32)], 1)
            held = [number for number, (_, ink) in enumerate(self.lines) if inside[tuple(ink.T)].mean() > 0.85]
            reported.append((line.label.route, held))
        return reported

    def true(self):
        return [(route, [number]) for number, (route, _) in enumerate(self.lines)]
