"""The same page gets the same labels in every form, by each way in."""

import subprocess

import numpy as np
import pytest
from image_forms import write_forms
from workspaces import draw_page, executable, make_workspace, output, run

import ocrd_hwsep
from ocrd_hwsep.layout import ROUTE_OF, ROUTES
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout
from ocrd_hwsep.page.workspace import page_files
from ocrd_hwsep.processors.classify import ClassifyProcessor
from ocrd_hwsep.training.pages import paint_truth

PART = np.s_[190:740, 80:1200]  # a printed paragraph, and the prompts with their answers


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return write_forms(draw_page().image[PART], tmp_path_factory.mktemp("forms"))


def mislabelled(layouts):
    """The forms in which under 90 % of the print or of the handwriting lies in lines of its route."""
    wrong = {}
    for name, layout in layouts.items():
        found = paint_truth((layout.height, layout.width), layout.regions)
        if layout.height > layout.width:  # coordinates refer to the pixels as they are stored
            found = np.rot90(found, -1)
        for route, ink in (("print", draw_page().print_ink[PART]), ("hand", draw_page().hand_ink[PART])):
            rows, columns = (np.argwhere(ink) * len(found) / len(ink)).astype(int).T
            bits = sum(1 << int(kind) for kind in np.flatnonzero(ROUTES.index(route) == ROUTE_OF))
            if (right := np.mean(found[rows, columns] & bits > 0)) < 0.9:
                wrong[name, route] = round(right, 2)
    return wrong


def test_in_python(forms):
    layouts = {path.name: ocrd_hwsep.classify(path) for path in forms}
    assert mislabelled(layouts) == {}
    assert layouts["exif.jpg"].width == layouts["plain.png"].height


def test_in_the_processor(forms, tmp_path):
    workspace = make_workspace(tmp_path, [(path, None) for path in forms])
    run(ClassifyProcessor, workspace, "IMG", "CLS")
    pages = {path.name: read_page(output(workspace, "CLS", number)).Page for number, path in enumerate(forms, 1)}
    assert mislabelled({name: read_layout(page) for name, page in pages.items()}) == {}
    assert pages["exif.jpg"].imageWidth == pages["plain.png"].imageHeight


def test_as_loose_scans(forms, tmp_path):
    subprocess.run([executable("hwsep"), "classify", forms[0].parent, "-o", tmp_path], check=True)
    layouts = {page.name: read_layout(read_page(str(page)).Page) for page in page_files(tmp_path)}
    assert set(layouts) == {path.name for path in forms}
    assert mislabelled(layouts) == {}
    assert layouts["exif.jpg"].width == layouts["plain.png"].width
