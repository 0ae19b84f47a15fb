import copy

import numpy as np
import pytest
from marked import marked_page, marked_xml, write_corrections
from scans import hwsep
from workspaces import make_workspace, output, page_xml, problems, run

from ocrd_hwsep.batch.apply import apply_file
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import Label, Line
from ocrd_hwsep.page.apply import apply_corrections
from ocrd_hwsep.page.corrections import Correction
from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.geometry import box_around, shape_of, to_points
from ocrd_hwsep.page.labels import entry_of, is_corrected
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout, text_segments
from ocrd_hwsep.processors.classify import ClassifyProcessor

SAMPLE = marked_page()
OUTLINES = {line.id: line.polygon for line in SAMPLE.layout.lines()}
STAMP, SIGNATURE = (mark.polygon for mark in SAMPLE.layout.marks)
BLANK = np.full((300, 400), 240, np.uint8)


def box(left, top, right, bottom):
    return box_around(np.array([(left, top), (right, bottom)]))


def said(line_id, kind, shift=0):
    return Correction(line_id, kind, OUTLINES[line_id] + shift)


def drawn(kind, polygon):
    return Correction(None, kind, polygon, of_mark=kind != "handwritten", drawn=True)


def entry(line_id, kind, **more):
    return {"id": line_id, "class": kind, "points": to_points(OUTLINES[line_id]), **more}


@pytest.fixture
def applied(tmp_path):
    """Gives the corrected page, which must be valid, and the corrections that found no segment."""

    def apply(corrections, xml=None, checked=False, pieces=()):
        path = tmp_path / "page.xml"
        path.write_text(xml or marked_xml(SAMPLE, "word", verdict=0.7))
        pcgts = read_page(path)
        unmatched = apply_corrections(pcgts.Page, corrections, checked, lambda _: copy.deepcopy(list(pieces)))
        write_page(pcgts, path)
        assert problems(path) == []
        return read_page(path).Page, unmatched

    return apply


def test_lines_and_their_words_are_set_and_the_region_is_voted_again(applied):
    page, unmatched = applied([said(f"fields_l{n}", kind) for n, kind in ((2, "noise"), (4, "noise"), (6, "printed"))])
    [fields] = (region for region in read_layout(page).regions if region.id == "fields")
    assert (unmatched, fields.mixed) == ([], True)
    assert {word.label.kind for word in fields.lines[5].words} == {"printed"}
    assert [each.id for each in text_segments(page) if is_corrected(each)] == ["fields_l2", "fields_l4", "fields_l6"]

    page, _ = applied([said(f"fields_l{number}", "noise") for number in (2, 4, 6, 8)])
    [fields] = (region for region in read_layout(page).regions if region.id == "fields")
    assert (fields.label.kind, fields.mixed, fields.hand) == ("printed", False, 0)


def test_an_outline_that_moved_a_little_is_found_and_the_others_are_returned(applied):
    near, far, second_best = (
        said("fields_l2", "printed", 2),
        said("fields_l4", "noise", 40),
        said("fields_l2", "noise", 3),
    )
    page, unmatched = applied([second_best, near, far])
    assert unmatched == [second_best, far]
    assert [(each.id, each.production) for each in text_segments(page) if is_corrected(each)] == [
        ("fields_l2", "printed")
    ]


def test_marks_are_struck_out_renamed_and_drawn(applied):
    new = box(900, 400, 1100, 460)
    changes = [Correction("stamp_mark", "noise", STAMP, True), Correction("signature_mark", "stamp", SIGNATURE, True)]
    page, unmatched = applied([*changes, drawn("signature", new), outside := drawn("stamp", new + 5000)])
    layout = read_layout(page)
    assert unmatched == [outside]
    assert [(mark.kind, mark.polygon.min(axis=0).tolist()) for mark in layout.marks] == [
        ("stamp", SIGNATURE[0].tolist()),
        ("signature", [900, 400]),
    ]
    assert all(map(is_corrected, page.GraphicRegion)) and len(page.GraphicRegion) == 3
    [added] = (line for line in layout.lines() if line.id not in OUTLINES)
    assert added.label == Label("handwritten") and added.polygon.max(axis=0).tolist() == [1100, 460]


def piece(left, top, right, bottom):
    return Line(
        box(left, top, right, bottom),
        label=Label("noise"),
        baseline=np.array([(left, bottom - 4), (right, bottom - 4)]),
    )


@pytest.mark.parametrize(
    ("pieces", "expected"),
    [
        ([], [(20, 20, 300, 200)]),
        ([piece(40, 40, 90, 70), piece(200, 150, 204, 156)], [(20, 20, 300, 200)]),
        (
            [piece(30, 120, 200, 150), piece(30, 40, 90, 70), piece(110, 45, 280, 72)],
            [(20, 20, 300, 95), (20, 95, 300, 200)],
        ),
    ],
)
def test_all_of_a_drawn_note_is_divided_between_its_rows(applied, pieces, expected):
    page, _ = applied([drawn("handwritten", box(20, 20, 300, 200))], page_xml(), pieces=pieces)
    layout = read_layout(page)
    assert [(*line.polygon.min(axis=0), *line.polygon.max(axis=0)) for line in layout.lines()] == expected
    assert all(is_corrected(each) and each.production == "handwritten-cursive" for each in text_segments(page))
    assert layout.handwriting == 1 and all(line.baseline is not None for line in layout.lines())


def test_a_box_round_a_note_that_was_half_found_adds_only_the_rest(applied):
    known, below = OUTLINES["fields_l8"], piece(600, 740, 900, 770)
    note = drawn("handwritten", box_around(np.vstack([known - 5, known + 5, below.polygon + 5])))
    page, _ = applied([note], pieces=[Line(known + 1), below])
    [added] = (shape_of(line.polygon) for line in read_layout(page).lines() if line.id not in OUTLINES)
    assert added.covers(shape_of(below.polygon)) and not added.intersects(shape_of(known))


def routes_at(page, polygon):
    """Of the lines that hold the middle of an outline."""
    middle = shape_of(polygon).centroid
    return [line.label.route for line in read_layout(page).lines() if shape_of(line.polygon).covers(middle)]


@pytest.mark.parametrize("level", ["line", "word"])
@pytest.mark.parametrize("kind", ["handwritten", "signature", "word"])
def test_a_box_or_a_word_in_a_printed_line_takes_that_ink_and_no_other(applied, kind, level):
    [words] = (line.words for line in SAMPLE.layout.lines() if line.id == "footer_l1")
    outline = words[3].polygon
    change = Correction(None, "handwritten", outline, was="printed", of_word=True)
    if kind != "word":
        change = drawn(kind, box_around(np.vstack([outline - (2, 12), outline + (2, 6)])))
    page, unmatched = applied([change], marked_xml(SAMPLE, level))
    assert unmatched == []
    assert [routes_at(page, word.polygon) for word in words] == [["print"]] * 3 + [["hand"]] + [["print"]] * len(
        words[4:]
    )


def test_a_note_round_scraps_is_one_find_that_holds_the_whole_box(applied):
    tilted = Line(np.array([(200, 60), (230, 50), (233, 60), (203, 70)]), baseline=np.array([(203, 68), (233, 58)]))
    page, _ = applied([drawn("handwritten", box(20, 40, 380, 80))], page_xml(), pieces=[piece(30, 50, 60, 70), tilted])
    [line], [find] = read_layout(page).lines(), read_layout(page).finds()
    assert shape_of(line.polygon).equals(shape_of(box(20, 40, 380, 80))) and np.array_equal(find.polygon, line.polygon)
    assert np.ptp(line.baseline[:, 1]) == 0


def test_the_later_correction_wins_and_undated_ones_go_by_the_order_of_applying(tmp_path):
    make_workspace(tmp_path, [(SAMPLE.image, marked_xml(SAMPLE))])
    early, late = "2026-03-01T10:00:00.000Z", "2026-03-01T12:30:00+02:00"
    for segments in (
        [entry("intro_l1", "noise", time=late), entry("intro_l2", "noise"), entry("title_l1", "noise", time=early)],
        [entry("intro_l1", "medieval", time=early), entry("intro_l2", "medieval"), entry("title_l1", "medieval")],
        [entry("footer_l1", "typewritten")],
    ):
        done = apply_file(write_corrections(tmp_path, segments), None, None, 1)
    page = read_page(tmp_path / done.target / f"{done.target}_0001.xml").Page
    kinds = {each.id: entry_of(each)["class"] for each in text_segments(page) if is_corrected(each)}
    assert kinds == {"title_l1": "noise", "intro_l1": "noise", "intro_l2": "medieval", "footer_l1": "typewritten"}


def test_the_verdict_falls_only_when_no_handwriting_is_left(applied):
    struck = [said(line.id, "noise") for line in SAMPLE.layout.lines() if line.label.kind == "handwritten"]
    assert entry_of(applied(struck)[0]) == {"handwriting": "0.7"}  # the signature is still there
    struck.append(Correction("signature_mark", "noise", SIGNATURE, True))
    assert entry_of(applied(struck)[0]) == {"handwriting": "0.00", "corrected": "true"}


@pytest.fixture
def workspace(tmp_path):
    return make_workspace(tmp_path, [(SAMPLE.image, marked_xml(SAMPLE)), (BLANK, page_xml())])


def test_version_1_goes_into_a_new_group_that_classify_does_not_overrule(workspace, tmp_path):
    segments = [
        entry("intro_l1", "handwritten"),
        entry("remarks_l1", "noise"),
        entry("title_l1", "printed", confirmed=True),
    ]
    segments.append({"id": "<gone>", "class": "printed", "points": "5,6 9,6 9,9 5,9"})
    before = output(workspace, "SEG").read_bytes()
    lines = hwsep("apply", write_corrections(tmp_path, segments, version=1), "-O", "FIXED").stdout.splitlines()
    assert lines[:3] == [
        "FIXED: 2 pages of SEG, with 2 corrections and 1 confirmed label",
        "1 correction found no segment:",
        "  first: <gone> at 5,6, set to printed",
    ]
    assert output(workspace, "SEG").read_bytes() == before
    workspace.reload_mets()
    files = [(file.ID, file.pageId) for file in workspace.find_files(file_grp="FIXED")]
    assert files == [("FIXED_0001", "P_0001"), ("FIXED_0002", "P_0002")]
    assert read_page(output(workspace, "FIXED", 2)).pcGtsId == "FIXED_0002"
    assert problems(output(workspace, "FIXED")) == []
    again = read_page(run(ClassifyProcessor, workspace, "FIXED", "AGAIN")).Page
    labels = {each.id: each.production for each in text_segments(again) if is_corrected(each)}
    assert labels == {"title_l1": "printed", "intro_l1": "handwritten-cursive", "remarks_l1": "other"}


def test_no_group_is_ever_overwritten(workspace, tmp_path):
    path = write_corrections(tmp_path, [entry("intro_l1", "noise")])
    assert [apply_file(path, None, None, 1).target for _ in range(2)] == ["OCR-D-COR", "OCR-D-COR2"]
    before = {each: each.read_bytes() for each in tmp_path.rglob("*.xml")}
    for group, message in (("SEG", "exists"), ("seg", "exists"), ("mets.xml", "exists"), ("../up", "cannot name")):
        with pytest.raises(InputError, match=message):
            apply_file(path, None, group, 1)
    assert {each: each.read_bytes() for each in tmp_path.rglob("*.xml")} == before


def test_a_bad_page_is_named_and_the_others_are_done_under_any_mets(workspace, tmp_path):
    output(workspace, "SEG", 2).write_text("")
    mets = (tmp_path / "mets.xml").rename(tmp_path / "book.xml")
    done = apply_file(write_corrections(tmp_path, [entry("intro_l1", "noise")]), mets, None, 1)
    assert (done.pages, done.failures) == (1, [f"{output(workspace, 'SEG', 2)}: the file is empty"])
    assert "OCR-D-COR_0001" in mets.read_text() and "OCR-D-COR_0002" not in mets.read_text()
