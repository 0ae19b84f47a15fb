"""Small layouts and pages, for the tests of what is written into PAGE."""

from copy import deepcopy

import numpy as np
from workspaces import coords

from ocrd_hwsep.layout import Label, Layout, Line, Region, Word
from ocrd_hwsep.page.geometry import box_around
from ocrd_hwsep.page.view import View
from ocrd_hwsep.page.write.annotate import Options
from ocrd_hwsep.page.write.classify import classify_page

PRINT, HAND = Label("printed", 0.9), Label("handwritten", 0.97)


def box(*sides):
    return box_around(np.reshape(sides, (2, 2)))


def line(left, top, right, label):
    middle = (left + right) // 2
    words = [Word(box(a, top, b, top + 20), None, label, 50) for a, b in ((left, middle - 3), (middle + 3, right))]
    return Line(
        box(left, top, right, top + 20), None, label, 100, words, np.array([(left, top + 16), (right, top + 16)])
    )


def region(name, attributes="", content="", sides=(10, 10, 300, 200)):
    return f'<TextRegion id="{name}" {attributes}>{coords(*sides)}{content}</TextRegion>'


def graphic(name, kind, *sides):
    return f'<GraphicRegion id="{name}" type="{kind}">{coords(*sides)}</GraphicRegion>'


def note(left, top, right, label=HAND, **more):
    """A found region of one line."""
    return Region(box(left, top, right, top + 20), None, label, lines=[line(left, top, right, label)], **more)


def finding(found=(), label=PRINT, **fields):
    """Stands in for the method. It finds these regions on a bare page, and else a line a row in each given one."""

    def method(pixels, regions, find_missed=False):
        for each in regions or ():
            (left, top), (right, bottom) = each.polygon.min(axis=0), each.polygon.max(axis=0)
            each.lines = each.lines or [line(left, y, right, label) for y in range(top, bottom - 19, 30)]
            for segment in (each, *each.lines, *(word for row in each.lines for word in row.words)):
                segment.label = label
        return Layout(0, 0, deepcopy(list(found)) if regions is None else regions, **deepcopy(fields))

    return method


def classified(method, pixels=None, overwrite=False, **options):
    """The change that classifying with this method makes to a page of 400 by 300 pixels."""
    pixels = np.full((300, 400), 255, np.uint8) if pixels is None else pixels
    return lambda page: classify_page(page, View(pixels), method, Options(**options), overwrite)
