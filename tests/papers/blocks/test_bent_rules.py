import cv2
import numpy as np
import pytest
from drawing import HEIGHT, paragraph, scanned, write

from ocrd_hwsep.clean.bent_rules import bent_rules
from ocrd_hwsep.clean.ink import prepare
from ocrd_hwsep.papers.shared.cleaning.rules import remove_rules


def notebook(slope, bend):
    """A paragraph, and ruling that runs through its letters and is joined by a margin line."""
    text = paragraph()
    ruling = np.zeros(text.shape, np.uint8)
    x = np.linspace(0, 1, 40)
    for y in range(10, 220, 40):
        points = np.c_[x, slope * x + bend * x**3] * text.shape[1] + (0, y)
        cv2.polylines(ruling, [points.round().astype(np.int32)], False, 1)
    ruling[:, 20:22] = 1
    return text, ruling.astype(bool)


@pytest.mark.parametrize(("slope", "bend"), [(0, 0), (0.07, 0), (0, 0.03)], ids=["level", "askew", "bent"])
def test_ruling_that_joins_all_words_changes_neither_the_text_height_nor_the_ink(slope, bend):
    text, ruling = notebook(slope, bend)
    scan = prepare(scanned(text | ruling))
    assert scan.text_height / scan.scale == pytest.approx(HEIGHT, abs=1)
    ink = remove_rules(scan).ink
    assert ink[text].mean() > 0.9
    assert ink[ruling & ~text].mean() < 0.15


def test_the_headline_of_a_very_long_word_is_no_bent_rule():
    ink = np.zeros((100, 600), bool)
    write(ink, 40, 40, [18])
    ink[40:43, 40:290] = True
    assert not bent_rules(ink, HEIGHT).any()
