"""Correcting, as people do it: in both browsers, with the server and with the folder."""

import csv
import json
import shutil
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest
from marked import marked_page, marked_xml
from windows import open_chromium, open_firefox
from workspaces import make_workspace, page_xml, wait_for

from ocrd_hwsep.batch.apply import apply_file
from ocrd_hwsep.batch.result import Result
from ocrd_hwsep.batch.review.server import open_server
from ocrd_hwsep.batch.review.session import Session
from ocrd_hwsep.page.apply.current import read_current
from ocrd_hwsep.page.geometry import box_around, parse_points, shape_of, to_points
from ocrd_hwsep.page.regions import read_layout
from ocrd_hwsep.runtime.file_names import fingerprint

SAMPLE = marked_page()
LINES = {line.id: line for line in SAMPLE.layout.lines()}
DOUBTS = {"intro_l1": 0.55, "intro_l2": 0.6, "heading_l1": 0.7}
LONG = "Theologische Bibliothek, Sammelband mit Predigten und Briefen, Aufnahme {} von 2.png"
# The file that Save offers is taken as text, since the browsers put downloads in different places.
CATCH_FILE = """(() => {
    URL.createObjectURL = (blob) => (blob.text().then((text) => (window.saved = text)), "#");
    HTMLAnchorElement.prototype.click = () => {};
    window.saved = null;
})()"""


@pytest.fixture(scope="module", params=[open_chromium, open_firefox], ids=["chromium", "firefox"])
def window(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as window:
        yield window


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """A stamped and signed form with three doubts, and a blank leaf."""
    folder, xml = tmp_path_factory.mktemp("book"), marked_xml(SAMPLE, "word", confidences=(0.9, 0.9))
    for name, confidence in DOUBTS.items():
        xml = xml.replace(f'id="{name}"', f'id="{name}" custom="hwsep {{class:printed; conf:{confidence};}}"')
    workspace = make_workspace(folder, [(SAMPLE.image, xml), (np.full((300, 400), 240, np.uint8), page_xml())])
    for number, page in enumerate(workspace.mets.get_physical_pages(return_divs=True), 1):
        page.set("LABEL", LONG.format(number))
    workspace.save_mets()
    (folder / ".hwsep").mkdir()  # so that it gets the tables of a result folder
    Result(folder).publish(1)
    return folder


@contextmanager
def serving(folder, port=0):
    session = Session(folder, None, 1)
    server, address = open_server(session, port, 1)
    threading.Thread(target=server.serve_forever, args=[0.05]).start()
    try:
        yield address
    finally:
        server.shutdown()
        server.server_close()
        session.refresh()


class Review:
    def __init__(self, window, folder, address):
        self.window, self.folder, self.address = window, folder, address
        self.is_served = address.startswith("http")

    def open(self, place="#SEG_0001", window=None):
        (window or self.window).goto(self.address + place)
        if place.startswith("#SEG"):
            (window or self.window).expect("#stage", ["false"], "getAttribute('aria-busy')")

    def expect_tally(self, text):
        self.window.expect("#tally", [f"{text}, {'saved in the workspace' if self.is_served else 'not saved'}"])

    def finish(self):
        """Bring the corrections into the workspace, and return the first page's layout."""
        if self.is_served:
            wait_for(lambda: "saved in" in self.window.each("#tally")[0])
        else:
            self.window.js(CATCH_FILE)
            self.window.click("#save")
            (self.folder / "saved.json").write_text(wait_for(lambda: self.window.js("window.saved")))
            assert apply_file(self.folder / "saved.json", None, None, 1).unmatched == []
        self.window.reload()
        return read_layout(read_current(Result(self.folder).pages[0]).Page)

    def table(self, name):
        with open(self.folder / name, encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))


@pytest.fixture(params=["server", "folder"])
def review(request, window, drawn, tmp_path):
    folder = shutil.copytree(drawn, tmp_path / "book")
    window.resize(1300, 900)
    with serving(folder) as address:
        yield Review(window, folder, address if request.param == "server" else (folder / "report/index.html").as_uri())
        assert window.js("sessionStorage.fault ?? null") is None
        window.load("about:blank")


def shape(name):
    return f"polygon[data-id={name}]"


def kind(window, name, wanted):
    window.expect(shape(name), [wanted], "dataset.kind")


def test_lines_words_and_doubts_survive_reloads_files_tabs_and_applying(review, tmp_path):
    window, word = review.window, LINES["footer_l1"].words[2]
    review.open()
    window.click(shape("title_l1"), times=2)
    kind(window, "title_l1", "printed")
    window.press("n", "n")
    window.expect(".selected", ["intro_l2"], "dataset.id")
    window.press("2", "n")
    window.expect(".selected", ["heading_l1"], "dataset.id")
    window.press("y")
    window.expect(".selected", ["intro_l1"], "dataset.id")
    window.press("0", "r")
    window.click(shape("remarks"))
    window.press("1", "w")
    window.click(shape(word.id))
    window.press("3")
    window.expect("[data-id^=footer_l1][data-kind=handwritten]", [word.id], "dataset.id")
    review.expect_tally("3 corrections on 1 page")

    # A colleague's file and a second tab come between the correction and its undoing.
    said = {"class": "noise", "was": "printed", "points": to_points(LINES["footer_l2"].polygon)}
    page = {"name": "a", "image": "IMG/IMG_0001.png", "page_xml": "SEG/SEG_0001.xml", "segments": [said]}
    page["scan"] = fingerprint(review.folder / page["image"])
    (tmp_path / "theirs.json").write_text(json.dumps({"format": "hwsep-corrections", "version": 2, "pages": [page]}))
    window.upload("#load-file", tmp_path / "theirs.json")
    window.expect("#notice span", ["Loaded 1 page."])
    with window.second() as other:
        review.open(window=other)
        kind(other, "footer_l2", "noise")
        other.click(shape("fields_l2"))
        other.press("4")
        kind(other, "fields_l2", "medieval")
    review.expect_tally("5 corrections on 1 page")
    window.click("#undo")
    kind(window, word.id, "printed")
    review.expect_tally("4 corrections on 1 page")
    window.press("Shift+Z", "c")
    kind(window, word.id, "handwritten")

    Result(review.folder).publish(1)
    window.reload()
    review.expect_tally("5 corrections on 1 page")
    layout = review.finish()
    window.expect("#levels [aria-pressed=true]", ["Words"])
    window.expect("#checked", [True], "checked")
    window.expect(f"{shape(word.id)}.corrected", ["handwritten"], "dataset.kind")
    pieces = [line for line in layout.lines() if line.id.startswith("footer_l1")]
    assert [line.label.kind for line in pieces] == ["printed", "handwritten", "printed"]
    assert [each.id for each in pieces[1].words] == [word.id]
    first, leaf = review.table("pages.csv")
    assert (first["hand_lines"], leaf["class"], review.table("volumes.csv")[0]["pages_checked"]) == ("6", "blank", "1")
    window.upload("#load-file", tmp_path / "theirs.json")
    window.expect("#notice span", ["1 page already applied, or corrected since."])


def test_boxes_are_drawn_moved_and_removed_and_the_counts_follow(review):
    window, title = review.window, LINES["title_l1"].polygon
    review.open()
    window.js("getSelection().selectAllChildren(document.body)")
    window.press("d")
    window.drag(title.min(axis=0) - 15, title.max(axis=0) + 15)
    kind(window, "title_l1", "handwritten")
    review.expect_tally("1 correction on 1 page")
    window.perform(("move", *window.on_screen(*(title.min(axis=0) - 8))), ("down",), ("up",))
    window.press("x")
    kind(window, "title_l1", "printed")

    window.press("t")
    window.perform(("move", *window.on_screen(1000, 400)), ("down",), ("move", *window.on_screen(1050, 450)))
    before = window.on_screen(0, 0)
    window.perform(("wheel", *window.on_screen(1050, 450), -120))
    wait_for(lambda: window.on_screen(0, 0) != before)
    window.perform(("move", *window.on_screen(1100, 500)), ("up",))
    window.click("[data-noun=drawing]")
    window.drag((1050, 450), (1100, 460))
    window.expect("#handles path", [""] * 4)
    window.drag((1150, 510), (1200, 560))
    wanted = [(1050, 410), (1200, 410), (1200, 560), (1050, 560)]
    assert np.allclose(parse_points(*window.each("[data-noun=drawing]", "getAttribute('points')")), wanted, atol=5)

    window.click("#tabs [href='#/finds']")
    window.expect("#find-kinds b", ["8", "5", "2", "1"])
    window.expect(".tile[data-kind=stamp] b + span", ["added", "90 %"])
    window.click(".tile[data-kind=stamp]:has(img) input")
    window.press("x")
    window.expect("#find-kinds b", ["7", "5", "1", "1"])
    window.click(".tile[data-kind=signature] input")
    window.press("x")
    window.expect("#find-kinds b", ["6", "5", "1", "0"])
    window.click("#tabs [href='#/pages']")
    window.expect(".badges > span", [" 1 stamp"])
    window.click("#tabs [href='#/volumes']")
    window.expect(".figures > span", [" 5 notes", " 1 stamp", " 0 signatures"])
    [stamp] = review.finish().marks
    assert stamp.kind == "stamp" and np.allclose(stamp.polygon, wanted, atol=5)
    assert [review.table("volumes.csv")[0][column] for column in ("notes", "stamps", "signatures")] == ["5", "1", "0"]
    window.click(".volume [href='#/finds']")
    window.expect(".tile", ["note"] * 5 + ["stamp"], "dataset.kind")


def test_a_note_holds_its_whole_box_and_a_signature_over_print_takes_that_ink(review):
    window, word = review.window, LINES["intro_l1"].words[3].polygon
    faint = np.array([(700, 790), (1100, 825)])
    review.open()
    corner = window.on_screen(0, 0)
    window.press("d")
    window.drag(*faint)
    window.press("g")
    window.drag(word.min(axis=0) - (3, 8), word.max(axis=0) + (3, 6))
    review.expect_tally("2 corrections on 1 page")
    assert window.on_screen(0, 0) == corner
    layout = review.finish()
    inner = shape_of(box_around(faint)).buffer(-4)
    assert [line.label.route for line in layout.lines() if shape_of(line.polygon).covers(inner)] == ["hand"]
    assert [find.kind for find in layout.finds() if shape_of(find.polygon).covers(inner)] == ["note"]
    for each in LINES["intro_l1"].words:
        holders = [line for line in layout.lines() if shape_of(line.polygon).covers(shape_of(each.polygon).centroid)]
        assert [line.label.route for line in holders] == ["hand" if each.polygon is word else "print"]


def test_what_a_stopped_server_did_not_take_goes_to_the_next(window, drawn, tmp_path):
    folder = shutil.copytree(drawn, tmp_path / "book")
    with serving(folder) as address:
        Review(window, folder, address).open()
    window.click(shape("title_l1"))
    window.press("x")
    window.expect("#tally", ["1 correction on 1 page, not saved: the server does not answer"])
    with serving(folder, urlsplit(address).port) as address:
        (review := Review(window, folder, address)).open()
        assert [line.id for line in review.finish().lines() if line.label.kind == "noise"] == ["title_l1"]
        window.load("about:blank")


def test_a_narrow_window_cuts_nothing_off_and_a_reload_keeps_the_filter(review):
    window = review.window
    window.resize(768, 700)
    for place in ("#/volumes", "#/finds", "#SEG_0001", "#/pages"):
        review.open(place)
        is_cut = "matches('main:not([hidden]) *, header *') && node.scrollWidth > node.clientWidth + 1"
        assert not any(window.each(".name, .clip, #finds-shown, #tally, main", is_cut))
        assert window.js("document.documentElement.scrollWidth <= innerWidth")
    window.click("#kinds label:has([value=blank])")
    window.reload()
    window.expect(".card b", [LONG.format(2)])
    review.open("#SEG_0001")
    assert set(window.each("polygon", "dataset.kind")) <= set(window.each("#colours > span", "title"))
