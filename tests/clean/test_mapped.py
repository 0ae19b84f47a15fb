import cv2
import numpy as np
import pytest
from drawing import HEIGHT, paragraph, scanned, write
from maps import map_of, mapped_scan

from ocrd_hwsep.clean.mapped import prepare_mapped
from ocrd_hwsep.clean.scan import writing_only
from ocrd_hwsep.pagemap.graph import PRINT
from ocrd_hwsep.pagemap.map import better_scale


def on_sheet(ink, shape=(700, 900)):
    return np.pad(ink, [(0, whole - own) for whole, own in zip(shape, ink.shape)])


def test_the_text_height_and_the_ink_are_those_of_the_writing():
    label, leaves = on_sheet(paragraph(2)), np.zeros((700, 900), bool)
    for top in range(180, 620, 90):
        write(leaves, 30, top, [16], height=70)
    scan = writing_only(mapped_scan(print=label, picture=leaves))
    assert scan.text_height / scan.scale == pytest.approx(HEIGHT, abs=1)
    assert np.array_equal(scan.ink, label)


def test_writing_that_touches_a_picture_stays():
    text, stem = on_sheet(paragraph(2)), np.zeros((700, 900), bool)
    for step in range(560):
        stem[98 + step, 42 + step : 50 + step] = True
    ink = writing_only(mapped_scan(picture=stem, print=text)).ink
    assert ink[text].all() and not ink[140:].any()


def test_pencil_beside_black_type_has_its_own_threshold():
    text, note = on_sheet(paragraph()), np.zeros((700, 900), bool)
    write(note, 560, 100, [4, 5], height=24)
    image = scanned(text)
    image[note] = 212
    assert not mapped_scan(image, print=text).ink[note].any()
    assert mapped_scan(image, print=text, hand=note).ink[note].mean() > 0.95


def test_white_type_on_a_band_becomes_ink():
    text, white = on_sheet(paragraph()), np.zeros((700, 900), bool)
    write(white, 80, 420, [5, 4, 7, 6])
    image = scanned(text)
    image[390:470, 40:860], image[white] = 20, 235
    ink = mapped_scan(image, print=text | white).ink
    assert ink[white].all() and np.count_nonzero(ink & ~text & ~white) < 0.02 * white.sum()


def test_a_certain_stamp_leaves_the_ink_and_a_doubtful_one_is_left_to_the_trees():
    text, (stamp, area) = on_sheet(paragraph()), np.zeros((2, 700, 900), bool)
    write(stamp, 80, 290, [5, 4])
    area[260:340, 60:260] = True
    assert np.array_equal(mapped_scan(areas={"stamp": area}, print=text, stamp=stamp).ink, text)
    assert writing_only(mapped_scan(print=text, stamp=stamp)).ink[stamp].all()


def test_the_stems_of_large_letters_are_no_rules():
    text = on_sheet(paragraph())
    text[300:520, 100:140] = text[300:520, 220:260] = text[395:425, 100:260] = True
    assert mapped_scan(print=text).ink[text].all()


def test_the_dots_of_matrix_print_are_joined():
    y, x = np.indices((700, 900)) % 5
    letters = on_sheet(paragraph(6, (2, 3, 2), height=30)[:700, :900])
    scan = mapped_scan(scanned(letters & (y < 3) & (x < 3)), print=letters)
    assert scan.text_height / scan.scale == pytest.approx(30, abs=3)


@pytest.mark.parametrize(("height", "scale"), [(20, None), (5, 1.6), (2, 2), (110, 0.2)])
def test_text_of_an_odd_size_gets_a_second_look(height, scale):
    assert better_scale(map_of(scanned(paragraph()), print=paragraph()), height, height) == scale


def test_a_page_without_writing_is_not_binarised():
    image = scanned(paragraph())
    scan = mapped_scan(image, picture=paragraph())
    assert scan.ink.shape == scan.map.writing.shape and not scan.ink.any()


def test_a_lone_cell_of_writing_does_not_wake_a_blank_page():
    page_map = map_of(image := scanned(paragraph()))
    page_map.kinds[PRINT, 20, 20] = 1
    assert not prepare_mapped(image, None, page_map, bare=True).ink.any()


def test_under_a_stamp_the_lines_of_print_stay_and_the_strokes_between_them_go():
    text, stamp, area = np.zeros((3, 700, 900), bool)
    for top in range(100, 500, 50):
        write(text, 40, top, [5] * 8)
    area[180:400, 330:500] = True
    stamp[area] = np.eye(220, 170, dtype=bool).ravel()
    stamp = cv2.dilate(stamp.view(np.uint8), np.ones((5, 5))).view(bool) & area
    # The map gives all that the stamp covers to the stamp.
    ink = mapped_scan(areas={"stamp": area}, print=text, stamp=stamp | (text & area)).ink
    far_from_text = ~cv2.dilate(text.view(np.uint8), np.ones((17, 99))).view(bool)
    assert ink[text].all() and (stamp & far_from_text).any() and not (ink & far_from_text).any()
