"""The measures of docs/measures.md, on rows of letters whose counts are known."""

from collections import Counter

import numpy as np
import pytest
from drawing import scanned, write

from ocrd_hwsep.layout import Label, Layout, Line, Mark, Region, Word
from ocrd_hwsep.training.fault_sheet import FAULT, sheet_of, tiles_of
from ocrd_hwsep.training.groups import by_group, group_of
from ocrd_hwsep.training.pages import LabelledPage, paint_truth
from ocrd_hwsep.training.scoring import tally
from ocrd_hwsep.training.synthesis.sheet import rectangle

KINDS = {"P": "printed", "H": "handwritten"}


def line(kind, row, left=35, right=325):
    """With one word. Each row has twenty letters between the usual edges."""
    polygon, label = rectangle(left, 35 + 50 * row, right, 65 + 50 * row).astype(int), Label(KINDS[kind], 0.9)
    return Line(polygon, label=label, words=[Word(polygon, label=label)])


def page(kinds, **known):
    ink = np.zeros((1000, 1000), bool)
    for row in range(5):
        write(ink, 40, 40 + 50 * row, [20])
    regions = [Region(rectangle(30, 30, 330, 300), lines=[line(kind, row) for row, kind in enumerate(kinds)])]
    return LabelledPage(scanned(ink), regions, paint_truth(ink.shape, regions), **known)


def layout(*lines, verdict=0.9, marks=()):
    return Layout(1000, 1000, [Region(rectangle(0, 0, 999, 999), lines=list(lines))], verdict, list(marks))


def stamp(left, right):
    return Mark("stamp", 1, rectangle(left, 500, right, 600))


def counts(*arguments):
    found = tally(*arguments, False).counts
    return {name: (found[name, True], found[name, False]) for name in {name for name, _ in +found}}


def test_a_mixed_page():
    halves = line("H", 2, right=179), line("H", 2, left=180)
    said = layout(line("P", 0), line("H", 1), *halves, line("P", 3), line("H", 10))
    row = page("").image[40:60].size - np.count_nonzero(page("").image[40:60] > 100)
    assert counts(page("PPHHH", all_handwriting=True), said, "mixed") == {
        "word_print": (1, 1),
        "word_hand": (2, 1),
        "ink_print": (row, row),
        "ink_hand": (row, 2 * row),
        "line": (3, 2),
        "intact": (3, 2),
        "found": (1, 2),
        "real": (2, 2),
        "flagged": (1, 0),
    }


def test_a_plain_page():
    said = layout(line("H", 0), verdict=0.4, marks=[stamp(0, 100)])
    assert counts(page(""), said, "plain") == {"quiet": (0, 1), "cleared": (1, 0), "unmarked": (0, 1)}
    assert counts(page("", marks=[stamp(0, 100)]), said, "plain")["unmarked"] == (1, 0)


def test_marks_pair_off_one_to_one():
    true = page("", marks=[stamp(0, 100), stamp(500, 600)], all_marks=("stamp",))
    said = layout(marks=[stamp(0, 90), stamp(10, 100), stamp(580, 700)])
    assert counts(true, said, "marks") == {"stamp_found": (1, 1), "stamp_real": (1, 2)}


def test_a_group_is_the_mean_of_its_collections_but_plain_pages_count_together():
    def of(measure, right, wrong):
        return Counter({(measure, True): right, (measure, False): wrong})

    latin = [("latin", of("line", *each)) for each in ((900, 100), (10, 10), (0, 19))]
    plain = [("plain", of("quiet", *each)) for each in ((9, 0), (0, 1))]
    assert by_group(latin + plain) == {"latin": {"line": pytest.approx(0.7)}, "plain": {"quiet": 0.9}}
    facts = [{"script": "Latn"}, {"script": "Latn", "kind": "medieval"}, {"script": "Arab"}, {"kind": "mixed"}, {}]
    assert list(map(group_of, facts)) == ["latin", "medieval", "non-latin", "mixed", "other"]


def test_the_sheet_shows_each_kind_of_fault():
    true, said = page("PH", all_handwriting=True), layout(line("H", 0))
    tiles = tiles_of(true.image, said, tally(true, said, "mixed", False).faults, "letters p01")
    assert sorted(tile.kind for tile in tiles) == ["broken line", "false note", "missed note"]
    assert all((np.abs(tile.picture - np.array(FAULT)).sum(axis=2) < 120).sum() > 300 for tile in tiles)
    assert sheet_of(tiles).height > 3 * 130 > sheet_of([]).height
