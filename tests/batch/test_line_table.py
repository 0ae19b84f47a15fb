import csv
import io
import shutil

import numpy as np
import pytest
from marked import marked_page, marked_xml
from PIL import Image, ImageDraw
from workspaces import make_workspace, problems

from ocrd_hwsep.batch.apply import apply_file
from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.batch.line_table import read_texts
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import Label, Layout, Line, Region
from ocrd_hwsep.page.export.line_pictures import line_pictures
from ocrd_hwsep.page.geometry import band_around
from ocrd_hwsep.page.view import View

SAMPLE = marked_page()
TEXTS = {"fields_l2": 'Bach-Nelkenwurz; "häufig", <b>', "fields_l4": "=1+1 …", "remarks_l2": "two\nrows"}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lines")
    make_workspace(folder / "Kräuter 書?", [(SAMPLE.image, marked_xml(SAMPLE, "word", SAMPLE.text))])
    assert export_pages(folder / "Kräuter 書?", None, "lines", Export(folder / "lines"), 1)[2] == []
    return folder


@pytest.fixture
def rows(exported):
    with open(exported / "lines" / "lines.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def saved(path, rows, encoding="utf-8", separator=",", end="\r\n", above="", step=1):
    """With the texts filled in."""
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0])[::step], delimiter=separator, lineterminator=end)
    writer.writeheader()
    writer.writerows(row | {"text": TEXTS.get(row["line"], "").replace("\n", end)} for row in rows[::step])
    path.write_bytes((above + text.getvalue()).encode(encoding, "replace"))
    return path


def texts_in(path, encoding=None):
    [page] = read_texts(path, encoding)["pages"]
    return {each["id"]: each["text"] for each in page["texts"]}


def test_each_handwritten_line_has_a_picture_and_an_empty_text(exported, rows):
    assert [row["line"] for row in rows] == [line.id for line in SAMPLE.layout.lines() if line.label.route == "hand"]
    assert {row["text"] for row in rows} == {""}
    assert {path.name for path in exported.glob("lines/*.png")} == {row["file"] for row in rows}


@pytest.mark.parametrize("quarters", [0, 1])
def test_a_bent_and_slanted_line_comes_out_straight(quarters):
    baseline = np.array([(x, 250 - x // 4 + round(15 * np.sin(x / 60))) for x in range(50, 451, 20)])
    pen = ImageDraw.Draw(scan := Image.new("L", (500, 500), 230))
    for shift in (-10, 25):  # its own stroke, and a neighbour's
        pen.line([(x, y + shift) for x, y in baseline.tolist()], 0, 3)
    polygon = band_around(baseline, 40)
    if quarters:
        baseline, polygon = (points[:, ::-1] * (1, -1) + (0, 499) for points in (baseline, polygon))
    line = Line(polygon, label=Label("handwritten"), baseline=baseline)
    layout = Layout(500, 500, [Region(polygon, lines=[line], orientation=90 * quarters)])
    [(_, picture)] = line_pictures(layout, View(np.rot90(np.asarray(scan), quarters).copy()))
    ys, xs = np.nonzero(picture < 110)
    assert np.ptp(ys) <= 7 and np.ptp(xs) > 395 and len(picture) < 56 and ys.mean() == pytest.approx(24, abs=3)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"encoding": "utf-8-sig", "separator": ";", "above": "sep=;\r\n"},
        {"encoding": "cp1252", "separator": ";", "step": -1},
        {"encoding": "utf-16", "separator": "\t"},
        {"encoding": "utf-16-be", "end": "\n", "above": "Notes, read in May\n\n"},
        {"end": "\r", "separator": "|"},
    ],
)
def test_the_table_is_read_as_a_spreadsheet_saves_it(tmp_path, rows, form):
    assert texts_in(saved(tmp_path / "a.csv", rows, **form)) == TEXTS | {"remarks_l2": "two rows"}


def test_another_encoding_can_be_named(tmp_path, rows):
    assert texts_in(saved(tmp_path / "a.csv", rows, "mac_roman"), "mac_roman")["fields_l2"] == TEXTS["fields_l2"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",text,", ",reading,", "needs one column of each of these names: text"),
        ("=1+1", "1,1", "line 3: more cells than columns"),
        ("=1+1", '"1"1', "line 3: "),
        ("scan=", "", "line 2: its outline or its source"),
        ("file,", "PK\3\4", "save the table as CSV"),
    ],
)
def test_a_damaged_table_is_refused_with_its_line(tmp_path, rows, old, new, message):
    path = saved(tmp_path / "a.csv", rows)
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(InputError, match=message):
        read_texts(path)


def test_texts_reach_the_pages_and_the_exports_and_a_filled_table_stays(exported, rows, tmp_path):
    book = shutil.copytree(exported / "Kräuter 書?", tmp_path / "book")
    stray = rows[0] | {"outline": "0,0 9,0 9,9 0,9"}
    done = apply_file(saved(book / "lines.csv", [*rows, stray], "cp1252", ";"), None, None, 1)
    assert (len(done.corrections), [each.polygon.max() for _, each in done.unmatched]) == (3, [9])
    assert problems(book / "OCR-D-COR" / "OCR-D-COR_0001.xml") == []
    export_pages(book, None, "text", Export(tmp_path / "text"), 1)
    text = (tmp_path / "text" / "SEG_0001.txt").read_text(encoding="utf-8")
    assert f"Common name:\n[handwritten: {TEXTS['fields_l2']}]\n" in text and "[handwritten: two rows]" in text
    assert f"[handwritten: {SAMPLE.text['fields_l6']}]" in text
    with pytest.raises(InputError, match="holds texts"):
        export_pages(book, None, "lines", Export(book), 1)


def test_the_workspace_is_found_from_anywhere(exported, rows, tmp_path):
    assert apply_file(saved(tmp_path / "a.txt", rows, "ascii"), None, None, 1).mets.parent.parent == exported
