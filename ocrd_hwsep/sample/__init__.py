"""A printed form filled in by hand, drawn from nothing, for the demo and the tests."""

from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..layout import Label, Layout, Line, Mark, Region, Word
from .marks import boxed_stamp, pressed, round_stamp, sign
from .pen import draw_stroke, word_strokes

WIDTH, HEIGHT, MARGIN = 1300, 1400, 110
FINE = 2  # drawn this much larger, for smooth edges
PAPER, PRINT_INK, PEN_INK = (246, 240, 225), (32, 30, 30), (30, 42, 104)
STAMP_INKS = ((104, 52, 150), (176, 44, 52), (36, 84, 160), (52, 52, 58), (30, 112, 92))

# Regions by id. A line is its kind, left end, baseline, size (of the type, or of a small letter) and text.
P, H = "printed", "handwritten"
FORM = {
    "title": [(P, MARGIN, 140, 50, "Record of a Botanical Specimen")],
    "intro": [
        (P, MARGIN, 225, 28, "Collectors are asked to complete one sheet for every plant, in ink, on the day that"),
        (P, MARGIN, 266, 28, "it is gathered. Describe the place so that another person could find it again, and"),
        (P, MARGIN, 307, 28, "note whatever will be lost in drying, such as the colour and scent of the flowers."),
    ],
    "fields": [
        (P, MARGIN, 430, 28, "Common name:"),
        (H, 400, 426, 19, "Water avens"),
        (P, MARGIN, 520, 28, "Place found:"),
        (H, 390, 516, 19, "north bank of the mill stream"),
        (P, MARGIN, 610, 28, "Soil and light:"),
        (H, 405, 606, 19, "wet clay, under alders"),
        (P, MARGIN, 700, 28, "Date collected:"),
        (H, 395, 696, 19, "Sunday the 21st of August"),
    ],
    "heading": [(P, MARGIN, 815, 34, "Remarks of the collector")],
    "remarks": [
        (H, 130, 905, 19, "About thirty plants grow below the weir,"),
        (H, 120, 985, 19, "most of them already in seed. The petals"),
        (H, 125, 1065, 19, "are dull pink with darker veins, and the"),
        (H, 120, 1145, 19, "fresh root smells faintly of cloves."),
    ],
    "footer": [
        (P, MARGIN, 1265, 26, "Return this sheet to the herbarium together with the pressed specimen. Rare plants"),
        (P, MARGIN, 1303, 26, "must be left where they grow; a drawing or a photograph will be accepted instead."),
    ],
}
RULES = (172, 1210)
FOOT = 240  # the sheet is this much longer if it is stamped and signed
STAMP_AT, STAMP_SIZE, SIGNATURE_AT = (330, 1470), 230, (740, 1490)
LEGENDS = (
    ("HERBARIUM", "BOTANIC GARDEN", "No. 412"),
    ("RECEIVED", "READING ROOM", "24 AUG 1921"),
    ("TOWN LIBRARY", "ARCHIVE", "1908"),
    ("DUPLICATE", "MAY BE EXCHANGED", "B 1170"),
)

Form = dict[str, list[tuple[str, int, int, int, str]]]


@dataclass(eq=False)
class Sample:
    image: np.ndarray  # RGB
    layout: Layout  # the truth: every segment has an id, and a label unless it is mixed
    text: dict[str, str]  # by the id of each line and word
    print_ink: np.ndarray  # bool
    hand_ink: np.ndarray  # bool; a signature's too
    stamp_ink: np.ndarray  # bool


def sample_page(seed: int = 0, marks: bool = False, form: Form = FORM) -> Sample:
    """The form; with `marks`, stamped and signed. The seed varies the handwriting, the stamp and the paper."""
    rng = np.random.default_rng(seed)
    layout = Layout(WIDTH, HEIGHT + FOOT * marks)
    type_layer = Image.new("L", (WIDTH * FINE, layout.height * FINE))
    pen_layer = np.zeros(type_layer.size[::-1], np.uint8)
    text: dict[str, str] = {}
    for name, rows in form.items():
        lines = []
        for number, (kind, x, y, size, content) in enumerate(rows, 1):
            place = x * FINE, y * FINE, size * FINE, content.split()
            boxes = _set_type(type_layer, *place) if kind == P else _write(pen_layer, *place, rng)
            line_id = f"{name}_l{number}"
            words = [Word(_box(box / FINE, 3), f"{line_id}_w{n}", Label(kind)) for n, box in enumerate(boxes, 1)]
            outline = _box(np.vstack([word.polygon for word in words]), 1)
            baseline = np.array([[outline[0, 0], y], [outline[1, 0], y]])
            lines.append(Line(outline, line_id, Label(kind), words=words, baseline=baseline))
            text |= {line_id: content} | {str(word.id): part for word, part in zip(words, content.split())}
        layout.regions.append(Region(_box(np.vstack([line.polygon for line in lines]), 6), name, lines=lines))

    stamp_layer = np.zeros_like(pen_layer)
    if marks:
        layout.marks = [_stamp(stamp_layer, seed, rng), _signature(pen_layer, layout, rng)]
    printed, written, stamped = (_soften(np.asarray(layer)) for layer in (type_layer, pen_layer, stamp_layer))
    inks = {PRINT_INK: printed, PEN_INK: written, STAMP_INKS[seed % len(STAMP_INKS)]: stamped}
    sample = Sample(_on_paper(inks, rng), layout, text, printed > 0.4, written > 0.4, stamped > 0.4)
    _measure(sample)
    return sample


def _stamp(layer: np.ndarray, seed: int, rng: np.random.Generator) -> Mark:
    die = (round_stamp, boxed_stamp)[seed % 2](STAMP_SIZE * FINE, *LEGENDS[seed % len(LEGENDS)])
    ink = pressed(die, rng)
    left, top = np.multiply(STAMP_AT, FINE) - np.array(ink.shape[::-1]) // 2
    layer[top : top + len(ink), left : left + ink.shape[1]] = ink
    return Mark("stamp", 1.0, _box(np.argwhere(layer)[:, ::-1] / FINE, 3))


def _signature(layer: np.ndarray, layout: Layout, rng: np.random.Generator) -> Mark:
    """It is a handwritten line too."""
    x, y = SIGNATURE_AT
    outline = _box(sign(layer, x * FINE, y * FINE, 24 * FINE, rng) / FINE, 4)
    baseline = np.array([[outline[0, 0], y], [outline[1, 0], y]])
    line = Line(
        outline, "signature_l1", Label(H), words=[Word(outline, "signature_l1_w1", Label(H))], baseline=baseline
    )
    layout.regions.append(Region(_box(outline, 6), "signature", lines=[line]))
    return Mark("signature", 1.0, outline)


def _set_type(layer: Image.Image, x: float, y: int, size: int, words: list[str]) -> list[np.ndarray]:
    draw, font = ImageDraw.Draw(layer), ImageFont.load_default(size)
    boxes = []
    for word in words:
        draw.text((x, y), word, 255, font, anchor="ls")
        boxes.append(np.reshape(draw.textbbox((x, y), word, font, anchor="ls"), (2, 2)))
        x += draw.textlength(word, font) + 0.32 * size
    return boxes


def _write(
    layer: np.ndarray, x: float, y: int, size: int, words: list[str], rng: np.random.Generator
) -> list[np.ndarray]:
    boxes = []
    for word in words:
        start, scale = (x, y + rng.normal(0, 0.09 * size)), size * rng.normal(1, 0.04)
        paths = [stroke * scale + start for stroke in word_strokes(word, rng)]
        for path in paths:
            draw_stroke(layer, path, 0.135 * size, rng)
        boxes.append(np.vstack(paths))
        x = boxes[-1][:, 0].max() + size * rng.uniform(1.0, 1.3)
    return boxes


def _box(points: np.ndarray, margin: int) -> np.ndarray:
    (left, top), (right, bottom) = points.min(axis=0) - margin, points.max(axis=0) + margin
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]]).round().astype(int)


def _soften(layer: np.ndarray) -> np.ndarray:
    """How much of each pixel the ink covers, as a scanner sees it."""
    covered = cv2.resize(layer, None, fx=1 / FINE, fy=1 / FINE, interpolation=cv2.INTER_AREA).astype(np.float32) / 255
    return np.minimum(1.15 * cv2.GaussianBlur(covered, (0, 0), 0.55), 1)


def _on_paper(inks: dict[tuple[int, int, int], np.ndarray], rng: np.random.Generator) -> np.ndarray:
    shape = inks[PRINT_INK].shape
    clouds = cv2.resize(rng.normal(1, 0.008, (7, 6)).astype(np.float32), shape[::-1], interpolation=cv2.INTER_CUBIC)
    light = clouds + 0.007 * rng.standard_normal(shape, np.float32)
    for y in RULES:
        light[y : y + 2, MARGIN:-MARGIN] *= 0.35
    channels = [light * paper for paper in PAPER]
    for colour, covered in inks.items():
        for channel, ink, paper in zip(channels, colour, PAPER):
            channel *= 1 - covered * (1 - ink / paper)
    return np.dstack(channels).clip(0, 255).astype(np.uint8)


def _measure(sample: Sample) -> None:
    """Count each segment's ink, and label the regions that hold one kind."""
    ink = sample.print_ink | sample.hand_ink
    sample.layout.handwriting = float(sample.hand_ink.any())
    for segment in (*sample.layout.words(), *sample.layout.lines(), *sample.layout.regions):
        (left, top), (right, bottom) = segment.polygon[[0, 2]]
        segment.ink = int(ink[top:bottom, left:right].sum())
    for region in sample.layout.regions:
        region.hand = sum(line.ink for line in region.lines if line.label == Label(H)) / region.ink
        region.mixed = len({line.label for line in region.lines}) > 1
        region.label = None if region.mixed else region.lines[0].label
