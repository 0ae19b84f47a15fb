import csv
import hashlib
import json

import numpy as np
import pytest
from marked import marked_page, marked_xml
from workspaces import coords, make_workspace, page_xml

from ocrd_hwsep.page.workspace import page_files
from ocrd_hwsep.report.site import make_report
from ocrd_hwsep.report.summary import describe, write_csv

RELEASED_COLUMNS = (
    "name,class,handwritten_share,regions,lines,words,print_lines,hand_lines,doubtful_lines,"
    "lowest_confidence,mean_confidence,page_id,image,page_xml,source,frame"
)


def report_on(folder):
    return make_report(folder / "report", folder, page_files(folder), jobs=1)


@pytest.fixture
def glossed(tmp_path):
    """A page of print with one marginal word, and no stored verdict."""
    image = np.full((300, 400), 255, np.uint8)
    image[20:280:4, 20:300] = image[100:104, 340:360] = 0
    note = (
        f'production="handwritten-cursive" custom="hwsep {{class:handwritten; conf:0.88;}}">{coords(330, 90, 380, 120)}'
    )
    body = f'<TextRegion id="text" production="printed">{coords(10, 10, 310, 290)}</TextRegion>'
    make_workspace(tmp_path, [(image, page_xml(f'{body}<TextRegion id="note" {note}</TextRegion>'))])
    return tmp_path


def test_one_marginal_word_shows_in_the_columns_after_the_released_ones(glossed):
    rows = report_on(glossed).rows
    write_csv(glossed / "pages.csv", rows)
    head, row = csv.reader((glossed / "pages.csv").read_text().splitlines())
    assert ",".join(head) == f"{RELEASED_COLUMNS},handwriting,stamps,signatures,volume,notes,corner_marks"
    assert (row[1], row[-6:]) == ("printed", ["0.88", "0", "0", glossed.name, "1", "0"])
    assert describe(rows) == "1 page: 1 printed\nFound:  handwriting on 1 page, 0 stamps, 0 signatures"


def test_a_released_report_gains_its_finds_and_keeps_what_the_page_file_lacks(glossed):
    pages = glossed / "report" / "pages"
    pages.mkdir(parents=True)
    stamp = hashlib.sha256(b"0.2.0" + (glossed / "SEG" / "SEG_0001.xml").read_bytes()).hexdigest()[:16]
    (pages / "SEG_0001.json").write_text(json.dumps({"words": 1, "handwritten_share": 0.012, "stamp": stamp}))
    (pages / "SEG_0001.js").write_text('Viewer.receive("SEG_0001", {"regions":[],"lines":[],"words":[{"id":"w"}]});\n')
    [row] = report_on(glossed).rows
    assert (row["words"], row["handwritten_share"], row["handwriting"]) == (1, 0.012, 0.88)
    assert [find[:2] for find in row["finds"]] == [["note", 0.88]]
    assert '"words":[{"id":"w"}]' in (pages / "SEG_0001.js").read_text()


def test_marks_are_counted_and_the_crops_of_lost_finds_go(tmp_path):
    sample = marked_page()
    make_workspace(tmp_path, [(sample.image, marked_xml(sample, verdict=0.42))])
    [row] = report_on(tmp_path).rows
    assert (row["handwriting"], row["stamps"], row["signatures"], row["expected_errors"]) == (0.42, 1, 1, 0.36)
    assert len(list(tmp_path.glob("report/finds/*.jpg"))) == 7
    path = tmp_path / "SEG" / "SEG_0001.xml"
    path.write_text(path.read_text().replace("handwritten-cursive", "printed"))
    assert [find[0] for find in report_on(tmp_path).rows[0]["finds"]] == ["stamp", "signature"]
    assert len(list(tmp_path.glob("report/finds/*.jpg"))) == 2
