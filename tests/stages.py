"""Small inputs with known values, for the tests of single stages."""

from types import SimpleNamespace

import numpy as np

from ocrd_hwsep.features.under_words import SEEN
from ocrd_hwsep.layout import CLASSES, HANDWRITTEN, NOISE, PRINTED
from ocrd_hwsep.lines.words import Cutout, WordTable

KINDS = {"P": PRINTED, "H": HANDWRITTEN, "N": NOISE}


def drawn(picture):
    """A mask from rows of # and . that are parted by spaces."""
    return np.array([[sign == "#" for sign in row] for row in picture.split()])


def filled(boxes, shape=(400, 900)):
    """Ink from boxes of left, top, width and height."""
    ink = np.zeros(shape, bool)
    for left, top, width, height in boxes:
        ink[top : top + height, left : left + width] = True
    return ink


def cutout(mask, text_height=25.0, grey=None):
    grey = np.where(mask, 0, 255).astype(np.uint8) if grey is None else grey
    return Cutout(0, 0, mask, grey, 255 - grey, np.ones(3), text_height, 0)


def table(boxes, line=0, ink=None, text_height=25.0):
    """Words from boxes of left, top, width and height. The default text height is that of the papers' scans."""
    boxes = np.array(boxes, float)
    count, size = len(boxes), boxes[:, 2:]
    return WordTable(
        text_height=text_height,
        box=np.hstack([boxes[:, :2], boxes[:, :2] + size]),
        size=size,
        line=np.broadcast_to(line, count),
        region=np.zeros(count, int),
        ink=size.prod(axis=1) / 4 if ink is None else np.array(ink),
        components=np.ones(count, int),
        gap_variance=np.zeros(count),
        style=np.zeros((count, 4)),
    )


def in_a_row(heights, gap=15, width=80, **more):
    return table([(n * (width + gap), 100 - height, width, height) for n, height in enumerate(heights)], **more)


def said(words):
    """Class probabilities from the like of "P.9 H.6": the rest goes to print, or from print to hand."""
    probabilities = np.zeros((len(words.split()), len(CLASSES)))
    for row, word in zip(probabilities, words.split()):
        row[KINDS[word[0]]] = float(word[1:])
        row[HANDWRITTEN if word[0] == "P" else PRINTED] = 1 - float(word[1:])
    return probabilities


def always(answer):
    """A classifier that says the same of every row."""
    return SimpleNamespace(predict=lambda columns: said(answer).repeat(len(columns), axis=0))


def row_of(count, **more):
    """Words of which a net has seen something."""
    words = in_a_row([25] * count, **more)
    words.seen = np.full((count, len(SEEN)), 0.5, np.float32)
    return words
