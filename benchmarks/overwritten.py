"""Printed pages with handwriting across them, of which the text and every pixel are known."""

import io
import textwrap
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrd_hwsep.layout import Label, Layout, Line, Region
from ocrd_hwsep.training.synthesis.text import SCRIPTS
from ocrd_hwsep.training.synthesis.writer import Writer

WIDTH, HEIGHT, MARGIN = 1400, 1000, 110
FONTS = ("LiberationSerif-Regular", "LiberationSans-Regular", "NotoSerif-Regular", "LiberationMono-Regular")
PAPER, PRINT_INK = np.array((243, 238, 226)), np.array((30, 29, 28))
# The ink's colour, and the mode of the scan.
PENS = {
    "blue": ((35, 55, 150), "RGB"),
    "red": ((185, 40, 45), "RGB"),
    "pencil": ((110, 110, 114), "RGB"),
    "blue, grey scan": ((35, 55, 150), "L"),
    "black": ((30, 29, 28), "RGB"),
    "black, bitonal scan": ((30, 29, 28), "1"),
}
SENTENCES = (
    "The harbour board met on 14 March to consider the state of the northern pier.",
    "Several of the piles were found to be rotten below the water line, and two had given way.",
    "An engineer from the county was asked to report on the cost of replacing them with iron.",
    "During the winter only 37 vessels had entered, which was fewer than in any year before.",
    "Merchants complained that the channel was silting up and that the lamps were badly kept.",
    "It was agreed that the dues on coal, timber and salt should remain as they were.",
    "A letter was read from the owners of the ferry, who wished to build a waiting room.",
    "The clerk explained that the ground in question had been let to a rope maker until 1908.",
    "After a long discussion the matter was put off, and the members went out to view the quay.",
    "No objection was raised to the accounts, which showed a small balance in hand.",
    "Fishermen will be allowed to dry their nets on the green, provided that the path is left clear.",
    "Notice of the next meeting is to be fixed to the door of the custom house a week ahead.",
    "The keeper of the light was granted a new boat, his own having been lost in the great gale.",
    "Those who take sand or gravel from the beach without leave are liable to a heavy fine.",
    "Much of the old sea wall could be saved if the work were begun before the autumn tides.",
    "Tenders for dredging were opened, and the lowest of the five was accepted by six votes to three.",
)


@dataclass
class Overwritten:
    image: np.ndarray
    layout: Layout  # the truth, without words
    text: list[str]  # of the printed lines
    print_ink: np.ndarray
    hand_ink: np.ndarray


def overwritten_page(seed: int, pen: str) -> Overwritten:
    """The seed sets the type, the text and the writer, so that pages differ from pen to pen in nothing else."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(27, 35))
    printed, text, lines = _print(rng, FONTS[seed % len(FONTS)], size)
    written, notes = _write(rng, size)
    printed, written = (cv2.GaussianBlur(cover, (0, 0), 0.6) for cover in (printed, written))
    colour, mode = PENS[pen]
    light = PAPER * (1 - printed[..., None] * (1 - PRINT_INK / PAPER)) * (1 - written[..., None] * (1 - colour / PAPER))
    image = Image.fromarray((light + rng.normal(0, 3, (HEIGHT, WIDTH, 1))).clip(0, 255).astype(np.uint8))
    if mode == "1":
        image = image.convert("L").point(lambda value: 255 * (value > 155))
    else:
        image.convert(mode).save(jpeg := io.BytesIO(), "JPEG", quality=90)
        image = Image.open(jpeg)
    body = Region(_box(*np.vstack([line.polygon for line in lines]).T), "body", Label("printed"), lines=lines)
    regions = [body] + [Region(note.polygon, f"{note.id}_region", note.label, lines=[note]) for note in notes]
    return Overwritten(np.asarray(image), Layout(WIDTH, HEIGHT, regions), text, printed > 0.4, written > 0.4)


def _print(rng: np.random.Generator, face: str, size: int) -> tuple[np.ndarray, list[str], list[Line]]:
    """Set at three times the size, so that no two letters fall on the pixels alike."""
    font, layer = ImageFont.truetype(f"{face}.ttf", 3 * size), Image.new("L", (3 * WIDTH, 3 * HEIGHT))
    prose, draw = " ".join(rng.permutation(SENTENCES)), ImageDraw.Draw(layer)
    columns = int(0.95 * 3 * (WIDTH - 2 * MARGIN) * len(prose) / font.getlength(prose))
    text, lines = [], []
    for y, row in zip(np.arange(MARGIN, HEIGHT - MARGIN, rng.uniform(1.35, 1.7) * size), textwrap.wrap(prose, columns)):
        draw.text((3 * MARGIN, 3 * y), row, 255, font, anchor="ls")
        left, top, right, bottom = np.divide(draw.textbbox((3 * MARGIN, 3 * y), row, font, anchor="ls"), 3)
        lines.append(Line(_box((left, right), (top, bottom)), f"line{len(lines)}", Label("printed")))
        text.append(row)
    return np.asarray(layer.reduce(3), np.float32) / 255, text, lines


def _write(rng: np.random.Generator, size: int) -> tuple[np.ndarray, list[Line]]:
    """Seven notes, larger than the print and at a slant, which start anywhere from the margin to mid-page."""
    writer = Writer(rng, SCRIPTS["latin"], size * rng.uniform(0.65, 1.0))
    layer, notes = np.zeros((HEIGHT, WIDTH), np.float32), []
    for y in np.linspace(MARGIN, HEIGHT - MARGIN, 7) + rng.uniform(-25, 25, 7):
        x = rng.uniform(20, WIDTH / 2 - 100)
        mark = writer.line(rng.uniform(550, 750))
        matrix = cv2.getRotationMatrix2D((mark.start, mark.baseline), rng.normal(0, 4), 1)
        matrix[:, 2] += (x - mark.start, y - mark.baseline)
        cover = cv2.warpAffine(mark.cover.clip(0, 1), matrix, (WIDTH, HEIGHT))
        layer = np.maximum(layer, cover)
        hull = cv2.convexHull(cv2.findNonZero(cv2.dilate(np.uint8(cover > 0.2), np.ones((5, 5)))))
        notes.append(Line(hull.reshape(-1, 2), f"note{len(notes)}", Label("handwritten")))
    return layer, notes


def _box(xs, ys) -> np.ndarray:
    left, top, right, bottom = min(xs) - 3, min(ys) - 3, max(xs) + 3, max(ys) + 3
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)]).round().astype(int)
