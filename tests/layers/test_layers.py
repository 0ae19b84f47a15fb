"""The layers, on small pages of which every pixel is known."""

from functools import cache

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from ocrd_hwsep.layers import owners, separate
from ocrd_hwsep.layers.masks import windows_round
from ocrd_hwsep.layout import Label, Layout, Line, Mark, Region, moved
from ocrd_hwsep.sample.pen import draw_stroke, word_strokes

WIDTH, HEIGHT = 900, 420
BLACK, BLUE, RED, PENCIL = (30, 30, 30), (35, 55, 150), (185, 40, 45), (120, 120, 120)
ROWS = (
    "the northern road runs on to the sea and then turns east",
    "toward the old stone houses that stand around the harbour",
    "and there one often sees the boats set out at dawn to hunt",
    "the shoals that the autumn tides send down the outer sound",
    "those who return at noon lend a hand to the others on shore",
    "and the nets are then hung out on the sea road in the sun",
)


def box(left, top, right, bottom):
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def typeset(rows, size=28, top=110):
    layer = Image.new("L", (2 * WIDTH, 2 * HEIGHT))
    for number, text in enumerate(rows):
        ImageDraw.Draw(layer).text((80, 2 * (top + 46 * number)), text, 255, ImageFont.load_default(2 * size), "ls")
    return np.asarray(layer.reduce(2)) / 255


@cache
def handwriting():
    """Two notes that run across the printed rows."""
    layer, rng = np.zeros((2 * HEIGHT, 2 * WIDTH), np.uint8), np.random.default_rng(0)
    for x, y, note in ((120, 175, "wholly false here"), (250, 305, "check the whole")):
        for word in note.split():
            paths = [2 * (stroke * 22 + (x, y)) for stroke in word_strokes(word, rng)]
            for path in paths:
                draw_stroke(layer, path, 5, rng)
            x = np.vstack(paths)[:, 0].max() / 2 + 25
    return np.minimum(1, cv2.resize(layer, (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA) / 220)


def on_paper(*inks):
    """Paper that darkens to the right, with each cover in its colour."""
    light = np.linspace(1, 0.85, WIDTH)[None, :, None] * np.ones((HEIGHT, 1, 1)) * (245, 238, 220)
    for cover, colour in inks:
        light = light * (1 - cv2.GaussianBlur(cover, (0, 0), 0.5)[..., None] * (1 - np.divide(colour, 255)))
    return light.round().astype(np.uint8)


def layout(notes=True, more=()):
    lines = [Line(box(35, 85 + 46 * n, 880, 120 + 46 * n), label=Label("printed")) for n in range(len(ROWS))]
    if notes:
        lines += [
            Line(box(*corners), label=Label("handwritten")) for corners in ((110, 120, 600, 205), (240, 250, 700, 320))
        ]
    return Layout(WIDTH, HEIGHT, [Region(box(0, 0, WIDTH, HEIGHT), lines=[*lines, *more])])


PRINTED, WRITTEN = typeset(ROWS) > 0.5, handwriting() > 0.5


def share(mask, of):
    return (mask & of).sum() / of.sum()


@pytest.mark.parametrize("notes", [True, False], ids=["labelled", "inside printed lines"])
@pytest.mark.parametrize("pen", [BLUE, RED, PENCIL, BLACK])
def test_a_pen_across_print_is_taken_apart(pen, notes):
    layers = separate(on_paper((typeset(ROWS), BLACK), (handwriting(), pen)), layout(notes))
    assert share(layers.print_ink, PRINTED) > 0.985
    assert share(layers.print_ink, WRITTEN & ~PRINTED) < 0.2
    assert share(layers.hand_ink, WRITTEN) > 0.8
    assert share(layers.hand_ink, PRINTED & ~WRITTEN) < 0.06


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_turned_page_is_taken_apart_too(quarters):
    image, turned = on_paper((typeset(ROWS), BLACK), (handwriting(), BLACK)), layout()
    for _ in range(quarters):
        image = np.rot90(image).copy()
        for line in turned.lines():
            line.polygon = np.column_stack([line.polygon[:, 1], len(image) - 1 - line.polygon[:, 0]])
    kept = np.rot90((separate(image, turned).print == image).all(axis=2), -quarters)
    assert share(kept, PRINTED) > 0.985 and share(kept, WRITTEN & ~PRINTED) < 0.2


@pytest.mark.parametrize("negative", [False, True])
def test_ink_is_painted_over_in_the_colour_of_the_paper_there(negative):
    image, paper = on_paper((typeset(ROWS), BLACK), (handwriting(), BLUE)), on_paper()
    if negative:
        image, paper = 255 - image, 255 - paper
    layers = separate(image, layout())
    painted = (layers.hand != image).any(axis=2)
    assert share(painted, PRINTED & ~WRITTEN) > 0.9
    assert np.abs(layers.hand[painted].astype(int) - paper[painted]).max() <= 4


def test_print_alone_is_left_as_it_is_with_a_large_heading_in_another_colour():
    image = on_paper((typeset(ROWS), BLACK), (typeset(["Harbour Quay, Jetty"], 60, 62), RED))
    heading = Line(box(35, 5, 700, 80), label=Label("printed"))
    assert np.array_equal(separate(image, layout(notes=False, more=[heading])).print, image)


def test_a_heading_in_the_pens_colour_stays_print():
    title = typeset(["Harbour Quay, Jetty"], 60, 62)
    image = on_paper((typeset(ROWS), BLACK), (title, BLUE), (handwriting(), BLUE))
    layers = separate(image, layout(more=[Line(box(35, 5, 700, 80), label=Label("printed"))]))
    assert share(layers.print_ink, title > 0.5) > 0.99


@pytest.mark.parametrize("lines", [[], [Line(box(35, 365, 600, 410))]], ids=["outside all lines", "uncertain"])
def test_ink_without_a_label_stays_in_both(lines):
    stray = typeset(["Received 1908"], 34, 400)
    layers = separate(on_paper((typeset(ROWS) + stray, BLACK), (handwriting(), BLUE)), layout(more=lines))
    assert share(layers.print_ink & layers.hand_ink, stray > 0.5) > 0.99


def test_a_line_with_the_wrong_label_is_not_painted_out_of_its_own_layer():
    wrong = layout(notes=False)
    wrong.regions[0].lines[2].label = Label("handwritten")
    row = np.zeros_like(PRINTED)
    row[177:212] = PRINTED[177:212]
    assert share(separate(on_paper((typeset(ROWS), BLACK)), wrong).hand_ink, row) > 0.99


@pytest.mark.parametrize("verdict, notes, untouched", [(0.1, False, True), (0.4, False, False), (0.1, True, False)])
def test_a_page_without_any_sign_of_a_pen_keeps_all_its_ink_as_print(verdict, notes, untouched):
    image, judged = on_paper((typeset(ROWS), BLACK), (handwriting(), BLUE)), layout(notes=notes)
    judged.handwriting = verdict
    layers = separate(image, judged)
    assert np.array_equal(layers.print, image) == untouched
    assert share(layers.hand_ink, PRINTED) < 0.2


def test_doubtful_ink_stays_in_a_printed_line_and_leaves_the_print_elsewhere(monkeypatch):
    doubt = WRITTEN & ~PRINTED & (np.arange(WIDTH) % 8 < 4)
    doubt[:275], doubt[300:] = False, False
    chances = np.uint8(99 * PRINTED + 40 * doubt), np.uint8(99 * WRITTEN)
    monkeypatch.setattr(owners, "chances_of", lambda *_: chances)
    grey, unlined = on_paper((typeset(ROWS), BLACK), (handwriting(), BLACK))[..., 0].copy(), layout()
    del unlined.regions[0].lines[4:6]
    assert share(separate(grey, layout()).print_ink, doubt) > 0.9
    assert share(separate(grey, unlined).print_ink, doubt) < 0.1


def test_print_that_only_a_handwritten_line_holds_is_reported():
    image, short = on_paper((typeset(ROWS), BLACK), (handwriting(), BLUE)), layout()
    assert separate(image, short).buried_print == []
    short.regions[0].lines[1].polygon = box(35, 131, 300, 166)
    short.regions[0].lines[2].polygon = box(35, 177, 300, 212)
    row, _ = separate(image, short).buried_print  # one for each row, and whole
    down, across = np.nonzero(typeset(ROWS)[125:170])
    ink = across.min(), 125 + down.min(), across.max(), 125 + down.max()
    assert [*row.min(axis=0), *row.max(axis=0)] == pytest.approx(ink, abs=12)


@pytest.mark.parametrize(("doubted", "begun", "rows"), [(0, False, 1), (2, False, 0), (2, True, 1)])
def test_a_row_with_much_other_ink_is_print_only_if_a_printed_line_begins_it(monkeypatch, doubted, begun, rows):
    image = on_paper((typeset(ROWS), BLACK))
    of_print = np.full((HEIGHT, WIDTH), 99, np.uint8)
    of_print[125:170, np.arange(WIDTH) % 5 < doubted] = 20
    monkeypatch.setattr(owners, "chances_of", lambda *_: (of_print, 99 - of_print))
    neat = layout()
    neat.regions[0].lines[1].label = Label("handwritten")
    neat.regions[0].lines += [Line(box(35, 131, 200, 166), label=Label("printed"))] * begun
    assert len(separate(image, neat).buried_print) == rows


polygons = st.lists(st.tuples(st.integers(-30, 120), st.integers(-30, 120)), min_size=1, max_size=5).map(np.array)
labels = st.sampled_from([None, Label("printed"), Label("handwritten"), Label("noise")])


@given(st.integers(1, 90), st.integers(1, 90), st.booleans(), st.floats(0, 1), st.lists(st.tuples(polygons, labels)))
def test_any_image_and_any_polygons_give_two_layers(width, height, colour, density, segments):
    image = np.uint8(255 * (np.random.default_rng(0).random((height, width, 3)) > density))
    image = image if colour else image[..., 0].copy()
    regions = [Region(polygon, label=label) for polygon, label in segments]
    layers = separate(image, Layout(width, height, regions))
    assert layers.print.shape == layers.hand.shape == image.shape
    assert layers.print_ink.shape == layers.hand_ink.shape == (height, width)


def stamp():
    """A ring with a word in it, across the printed rows."""
    cover = cv2.circle(np.zeros((HEIGHT, WIDTH), np.uint8), (450, 230), 150, 255, 5, cv2.LINE_AA)
    return cv2.putText(cover, "LIBRARY", (330, 250), cv2.FONT_HERSHEY_SIMPLEX, 1.9, 255, 4, cv2.LINE_AA) / 255


def stamped(colour, type_colour=BLACK, known=True):
    marked = layout(notes=False)
    marked.marks = [Mark("stamp", 0.9, box(290, 70, 610, 390))] * known
    _, jpeg = cv2.imencode(".jpg", on_paper((typeset(ROWS), type_colour), (stamp(), colour)))
    return separate(cv2.imdecode(jpeg, cv2.IMREAD_COLOR), marked)


@pytest.mark.parametrize("colour", [BLUE, RED, (130, 80, 170), (190, 170, 225)], ids=["blue", "red", "violet", "pale"])
def test_a_coloured_stamp_is_painted_out_of_the_print_and_the_letters_under_it_stay(colour):
    layers = stamped(colour)
    assert share(layers.print_ink, PRINTED) > 0.97
    assert share(layers.print.min(axis=2) < 160, (stamp() > 0.5) & ~PRINTED) < 0.12
    assert share(layers.hand_ink, (stamp() > 0.5) & ~PRINTED) > 0.85


@pytest.mark.parametrize("colour", [BLACK, BLUE])
def test_a_stamp_in_the_colour_of_the_print_costs_no_more_print_than_it_covers(colour):
    assert share(stamped(colour, colour).print_ink, PRINTED & (stamp() < 0.1)) > 0.985


@pytest.mark.parametrize("scale", [1, 0.6])
def test_underlined_and_touching_letters_of_a_bitonal_form_stay(scale):
    bold = cv2.dilate(typeset(ROWS), np.ones((2, 3)))
    bold[112:114, 40:500] = bold[204:206, 300:800] = 1
    note = np.roll(handwriting(), 95, axis=0) * (np.arange(HEIGHT) > 365)[:, None]
    grey = cv2.resize(on_paper((bold, BLACK), (note, BLACK))[..., 1], None, fx=scale, fy=scale)
    image, form = (
        np.uint8(255 * (grey > 130)),
        layout(False, [Line(box(240, 362, 700, 419), label=Label("handwritten"))]),
    )
    form.regions = [moved(region, lambda points: points * scale) for region in form.regions]
    layer, edge = separate(image, form).print, round(358 * scale)
    assert np.array_equal(layer[:edge], image[:edge])
    assert (layer[edge:] < 128).sum() < 0.3 * (image[edge:] < 128).sum()


def test_windows_hold_the_mask_with_its_margin_and_never_overlap():
    mask = np.zeros((400, 600), bool)
    mask[50, 40:300] = mask[50:250, 40] = True  # a corner, whose box takes in the first dot
    mask[200, 250] = mask[380, 590] = True
    covered = np.zeros(mask.shape, int)
    for window in (windows := windows_round(mask, 24)):
        covered[window] += 1
    assert len(windows) == 2 and covered.max() == 1
    assert covered[30:270, 20:320].all() and covered[360:, 570:].all() and not covered[290:340].any()
