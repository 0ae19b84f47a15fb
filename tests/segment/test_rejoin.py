from dataclasses import replace

import numpy as np
import pytest
from stages import cutout

from ocrd_hwsep.pagemap.graph import HAND, PRINT
from ocrd_hwsep.segment.page import Row
from ocrd_hwsep.segment.rejoin import rejoined
from ocrd_hwsep.segment.under_words import SEEN
from ocrd_hwsep.segment.upright import Block


def row(left, top, words=3, kind=PRINT, height=20, region=0, block=None):
    """Words of 60 pixels with gaps of 15, in a block of their own that begins at `left` and `top`."""
    block = block or Block(None, None, None, None, np.array([[1.0, 0, left], [0, 1, top]]), height)
    cutouts = [cutout(np.ones((height, 60), bool)) for _ in range(words)]
    for number, word in enumerate(cutouts):
        word.x, word.y = left + 75 * number - int(block.to_scan[0, 2]), top - int(block.to_scan[1, 2])
        word.seen = np.eye(len(SEEN))[kind]
    return Row(block, cutouts, region)


def test_the_parts_of_a_line_are_joined_in_their_places():
    first, second = rejoined([row(100, 50), row(325, 52, 1), row(400, 50, 2), row(100, 90)])
    places = first.block.on_scan(np.array([(word.x, word.y) for word in first.words]))
    assert places.tolist() == [[100, 50], [175, 50], [250, 50], [325, 52], [400, 50], [475, 50]]
    assert [word.line for word in first.words + second.words] == [0] * 6 + [1] * 3


@pytest.mark.parametrize(
    "other",
    [row(325, 50, kind=HAND), row(400, 50), row(325, 66), row(325, 40, height=40), row(325, 50, region=1)],
    ids=["a note", "far", "lower", "larger", "another region"],
)
def test_what_differs_stays_apart(other):
    assert len(rejoined([row(100, 50), other])) == 2


def test_what_a_gutter_has_parted_stays_apart():
    first = row(100, 50)
    assert len(rejoined([first, row(325, 50, block=first.block), row(100, 200)])) == 3


def test_an_accent_goes_to_the_nearer_line_and_does_not_tie_two():
    upper, accent = row(100, 50), row(175, 71, 1, height=4)
    accent.words[0] = replace(cutout(np.ones((4, 8), bool)), x=10, seen=accent.words[0].seen)
    rows = rejoined([upper, row(100, 74, block=upper.block), accent])
    assert [len(each.words) for each in rows] == [3, 4]
