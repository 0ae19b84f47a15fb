import numpy as np

from ocrd_hwsep.lines.order import by_columns

HEIGHT = 20


def rows(columns, count, top=100, width=400, lean=0):
    """Lines, row by row."""
    corners = [(left + lean * row, top + 40 * row) for row in range(count) for left in columns]
    return [(x, y, x + width, y + 30) for x, y in corners]


def order_of(boxes, printed=True):
    return by_columns(np.array(boxes), np.full(len(boxes), printed), list(range(len(boxes))), HEIGHT)


def test_columns_are_read_in_turn_between_the_headings_that_span_them():
    boxes = [(200, 40, 700, 70), *rows((0, 430), 6), (200, 350, 700, 380), *rows((0, 430), 6, top=400)]
    assert order_of(boxes) == [0, *range(1, 13, 2), *range(2, 13, 2), 13, *range(14, 26, 2), *range(15, 26, 2)]


def test_three_skewed_columns_whose_boxes_overlap():
    assert order_of(rows((0, 420, 840), 10, lean=5)) == [*range(0, 30, 3), *range(1, 30, 3), *range(2, 30, 3)]


def test_tables_and_handwritten_registers_stay_in_rows():
    assert order_of(rows((0, 200, 400), 12, width=150)) == list(range(36))
    assert order_of(rows((0, 430), 12), printed=False) == list(range(24))
