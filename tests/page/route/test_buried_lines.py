"""Rows of print under a note, on their way through split and merge."""

import numpy as np
import pytest
from ocrd_models.ocrd_page import TextEquivType
from routing_pages import line, lines_of, page, region, row, rows, saved

from ocrd_hwsep.page.geometry import points_of
from ocrd_hwsep.page.route.buried_lines import add_buried_print
from ocrd_hwsep.page.route.merge import merge_pages
from ocrd_hwsep.page.route.split import split_page

SCRAP, NEXT, FIRST, SECOND = "r_hwsep_line0002", "r_hwsep_line0003", "buried_hwsep_line0001", "buried_hwsep_line0002"


def annotated(scrap=SCRAP, text=None):
    """A note along two rows. What is left of them on its right was taken for one line."""
    lines = [
        line("r_hwsep_line0001", (10, 10, 300, 65), "hand"),
        line(scrap, (300, 10, 390, 65), "print", text=text),
        line(NEXT, row(2), "print"),
    ]
    return page(region("r", rows(0, 2), "mixed", lines))


def print_of(classified, *numbers):
    printed, boxes = split_page(classified, "print"), map(row, numbers)
    outlines = [np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]) for x0, y0, x1, y1 in boxes]
    add_buried_print(printed.Page, classified.Page, outlines)
    return saved(printed)


def test_whole_rows_replace_our_scraps_in_both_steps():
    printed = print_of(classified := annotated(), 0, 1)
    assert [*lines_of(printed)] == [FIRST, SECOND, NEXT]
    for each in lines_of(printed).values():
        each.TextEquiv = [TextEquivType(Unicode=each.id)]
    merge_pages(classified, {"print": printed})
    assert [name for name, each in lines_of(classified).items() if each.production == "printed"] == [
        FIRST,
        SECOND,
        NEXT,
    ]


def test_a_scrap_stays_in_the_merged_page_if_its_rows_were_not_read():
    merge_pages(classified := annotated(), {"print": print_of(annotated(), 0, 1)})
    assert lines_of(classified).keys() == lines_of(annotated()).keys()


@pytest.mark.parametrize(
    "scrap, text, numbers",
    [("given", None, (0, 1)), (SCRAP, "transcribed", (0, 1)), (SCRAP, None, (0,))],
    ids=["given", "transcribed", "with a further row"],
)
def test_a_row_ends_where_a_line_that_must_stay_begins(scrap, text, numbers):
    lines = lines_of(print_of(annotated(scrap, text), *numbers))
    assert points_of(lines[FIRST].Coords)[:, 0].max() == pytest.approx(
        points_of(lines[scrap].Coords)[:, 0].min(), abs=1
    )
