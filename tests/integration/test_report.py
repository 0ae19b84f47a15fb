"""The report in a real browser."""

# ruff: noqa: F811
import copy
import json
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from browsers import browser, save, tab, visit  # noqa: F401
from marked import marked_page, marked_xml
from PIL import Image
from playwright.sync_api import expect
from scans import hwsep, read_table, write_scans
from workspaces import draw_page, executable, layout_xml, make_workspace, page_xml, problems

from ocrd_hwsep.layout import HANDWRITTEN, NOISE, PRINTED
from ocrd_hwsep.page.corrections import corrected_pages
from ocrd_hwsep.page.geometry import shape_of
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout
from ocrd_hwsep.training.corrections import correction_sources

MARKUP = "<img src=x onerror=alert(1)>&amp;\"'"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scans") / "Kartons #1 ü"
    kinds = {"1.jpg": "printed", "2.jpg": "handwritten", "3.jpg": "mixed", f"{MARKUP}.png": "blank"}
    hwsep("classify", write_scans(folder / "scans", kinds), "-o", folder / "result")
    return folder / "result"


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    """A workspace whose labels no model decides. One line is in doubt, and one has no label."""
    xml = layout_xml(draw_page().layout, "word", labelled=True)
    xml = xml.replace('id="intro_l2"', 'id="intro_l2" custom="hwsep {class:printed; conf:0.61;}"')
    xml = xml.replace(
        'id="footer_l1" production="printed"', 'id="footer_l1" custom="hwsep {class:uncertain; conf:0.52;}"'
    )
    xml = xml.replace('id="title_l1"', 'id="&lt;img src=x onerror=alert(1)&gt;"')
    folder = tmp_path_factory.mktemp("labelled")
    make_workspace(folder, [(draw_page().image, xml)])
    hwsep("report", folder, "--csv", folder / "pages.csv")
    return folder


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    """Two stamped and signed forms, and between them a blank page that is stored on its side."""
    first, second = marked_page(0), marked_page(1)
    pages = [
        (first.image, marked_xml(first, verdict=0.6, confidences=(0.93, 0.71))),
        (
            np.full((300, 400), 240, np.uint8),
            page_xml(attributes='orientation="90" custom="hwsep {handwriting:0.03;}"'),
        ),
        (second.image, marked_xml(second, verdict=0.99, confidences=(0.97, 0.55))),
    ]
    folder = tmp_path_factory.mktemp("collection")
    make_workspace(folder, pages)
    hwsep("report", folder)
    return folder


def on_screen(tab, x, y):
    """Where a point of the page's picture is."""
    script = "([x, y]) => new DOMPoint(x, y).matrixTransform(document.getElementById('stage').getScreenCTM()).toJSON()"
    point = tab.evaluate(script, [int(x), int(y)])
    return point["x"], point["y"]


def drag(tab, start, end):
    tab.mouse.move(*on_screen(tab, *start))
    tab.mouse.down()
    tab.mouse.move(*on_screen(tab, *end), steps=3)
    tab.mouse.up()


def open_labelled(tab, workspace):
    visit(tab, workspace)
    tab.click(".card")
    expect(tab.locator("polygon")).to_have_count(19)


def shape(tab, segment_id):
    return tab.locator(f"polygon[data-id={segment_id}]")


def test_filter_open_correct_save_and_train(tab, result, tmp_path):
    visit(tab, result)
    names = tab.locator(".card b")
    expect(names).to_have_text(["1.jpg", "2.jpg", "3.jpg", f"{MARKUP}.png"])
    tab.select_option("#filters [name=order]", label="Most handwriting")
    tab.fill("[name=handFrom]", "20")
    expect(names).to_have_text(["2.jpg", "3.jpg"])
    tab.fill("[name=handTo]", "80")
    expect(names).to_have_text(["3.jpg"])
    tab.click(".card")
    by_hand = tab.locator("polygon[data-kind=handwritten], polygon[data-kind=medieval]")
    expect(by_hand.first).to_be_visible()
    corrected = by_hand.count()
    for left in reversed(range(corrected)):  # no model would say so by itself
        by_hand.first.click()
        tab.click("#palette [value=typewritten]")
        expect(by_hand).to_have_count(left)
    tab.check("#checked")
    tab.keyboard.press("w")
    expect(tab.locator("polygon").nth(40)).to_be_attached()  # words, although the PAGE file ends at lines
    saved = save(tab, tmp_path / "Downloads" / "corrections.json")

    [source] = correction_sources(saved)
    kinds = [line.label.kind for region in source.load().regions for line in region.lines]
    assert kinds.count("typewritten") >= corrected and "handwritten" not in kinds
    hwsep("train", saved, "--from", "default", "-o", tmp_path / "adapted.npz", cwd=tmp_path)
    hwsep("classify", result.parent / "scans" / "3.jpg", "-o", tmp_path / "again", "-m", tmp_path / "adapted.npz")
    before, after = (read_table(folder / "pages.csv")["3.jpg"] for folder in (result, tmp_path / "again"))
    assert float(after["handwritten_share"]) < float(before["handwritten_share"]) / 2


def test_a_page_zooms_switches_levels_and_tells_on_hover(tab, labelled):
    open_labelled(tab, labelled)
    line = shape(tab, "intro_l2")
    line.hover()
    expect(tab.locator("#tip")).to_contain_text("printedconfidence 61 %")
    expect(tab.locator("#doubts button")).to_have_text(["uncertain52 %", "printed61 %"])
    tab.locator("polygon[data-id*=onerror]").hover()
    expect(tab.locator("#tip")).to_contain_text("onerror")
    expect(tab.locator("#tip img")).to_have_count(0)

    before = line.bounding_box()
    line.hover()
    tab.mouse.wheel(0, -200)
    tab.wait_for_function(
        "width => document.querySelector('[data-id=intro_l2]').getBoundingClientRect().width > width",
        arg=1.4 * before["width"],
    )
    after = line.bounding_box()
    assert after["y"] + after["height"] / 2 == pytest.approx(before["y"] + before["height"] / 2, abs=2)
    tab.click("#levels [value=regions]")
    expect(tab.locator("polygon")).to_have_count(6)
    tab.keyboard.press("w")
    expect(tab.locator("polygon")).to_have_count(len(list(draw_page().layout.words())))


def test_keys_and_clicks_correct_and_the_file_says_just_that(tab, labelled, tmp_path):
    open_labelled(tab, labelled)
    shape(tab, "fields_l1").hover()
    tab.keyboard.press("3")
    shape(tab, "fields_l2").click()
    tab.keyboard.press("1")
    shape(tab, "heading_l1").click()
    tab.keyboard.press("4")
    tab.keyboard.press("z")
    tab.keyboard.press("r")
    shape(tab, "remarks").click()
    tab.keyboard.press("1")
    tab.keyboard.press("l")
    tab.keyboard.press("Escape")
    top, bottom = shape(tab, "footer_l1").bounding_box(), shape(tab, "footer_l2").bounding_box()
    tab.keyboard.down("Shift")
    tab.mouse.move(top["x"] - 9, top["y"])
    tab.mouse.down()
    tab.mouse.move(top["x"] + top["width"], bottom["y"] + bottom["height"], steps=3)
    tab.mouse.up()
    tab.keyboard.up("Shift")
    tab.keyboard.press("5")
    tab.reload()
    expect(tab.locator("#tally")).to_have_text("5 corrections on 1 page, not saved")

    saved = save(tab, tmp_path / "corrections.json")
    [source] = correction_sources(saved)
    page = source.load()
    expected = {"fields_l1": HANDWRITTEN, "fields_l2": PRINTED, "footer_l1": NOISE, "footer_l2": NOISE}
    expected |= {f"remarks_l{number}": PRINTED for number in range(1, 5)}
    for line in draw_page().layout.lines():
        x, y = line.polygon.mean(axis=0).astype(int)
        assert page.truth[y, x] == (1 << expected[line.id] if line.id in expected else 0), line.id

    tab.evaluate("localStorage.clear()")
    tab.reload()
    expect(shape(tab, "fields_l1")).to_have_attribute("data-kind", "printed")
    saved.write_text(saved.read_text(), encoding="utf-16")
    tab.set_input_files("#load-file", saved)
    expect(shape(tab, "fields_l1")).to_have_attribute("data-kind", "handwritten")


def test_a_workspace_that_moved_with_its_report_is_found(tab, labelled, tmp_path):
    moved = shutil.copytree(labelled, tmp_path / "moved #2 ü")
    open_labelled(tab, moved)
    tab.check("#checked")
    [source] = correction_sources(save(tab, tmp_path / "Downloads" / "corrections.json"))
    assert source.image.is_relative_to(moved)
    assert [line.id for region in source.load().regions for line in region.lines if not line.label] == ["footer_l1"]


def test_the_share_of_handwriting_is_estimated_from_the_scan(labelled):
    row, sample = read_table(labelled / "pages.csv")["IMG_0001.png"], draw_page()
    share = sample.hand_ink.sum() / (sample.hand_ink | sample.print_ink).sum()
    assert float(row["handwritten_share"]) == pytest.approx(share, abs=0.05)
    assert (row["class"], row["lowest_confidence"], row["doubtful_lines"]) == ("mixed", "0.52", "2")


def test_the_overview_filters_and_sorts_by_the_verdict_and_suggests_pages(tab, collection):
    visit(tab, collection)
    names = tab.locator(".card b")
    tab.select_option("#filters [name=order]", label="Likeliest handwriting")
    expect(names).to_have_text(["IMG_0003.png", "IMG_0001.png", "IMG_0002.png"])
    for label, numbers in (
        ("With handwriting", (3, 1)),
        ("Without handwriting", (2,)),
        ("Handwriting in doubt", (1,)),
        ("With a stamp", (3, 1)),
    ):
        tab.select_option("[name=holds]", label=label)
        expect(names).to_have_text([f"IMG_000{number}.png" for number in numbers])
    expect(tab.locator("#suggested a")).to_have_text(["IMG_0003.png", "IMG_0001.png"])
    tab.click("#suggested a")
    tab.check("#checked")
    tab.click("#back")
    expect(tab.locator("#suggested a")).to_have_text(["IMG_0001.png"])


def test_the_gallery_shows_the_surest_first_and_opens_a_page_at_its_find(tab, collection):
    visit(tab, collection)
    tab.click("#tabs >> text=Finds")
    expect(tab.locator("#find-kinds label")).to_have_text(["14all finds", "10 notes", "2 stamps", "2 signatures"])
    expect(tab.locator(".tile p > span:nth-of-type(2)")).to_have_text(["100 %"] * 10 + ["97 %", "93 %", "71 %", "55 %"])
    tab.click("#find-kinds >> text=stamps")
    expect(tab.locator(".tile .name")).to_have_text(["IMG_0003.png", "IMG_0001.png"])
    tab.wait_for_function("[...document.querySelectorAll('.tile img')].every((image) => image.naturalWidth > 200)")
    tab.locator(".tile a").last.click()
    expect(tab.locator("polygon.selected")).to_have_attribute("data-id", "stamp_mark")
    expect(tab.locator("#name")).to_have_text("IMG_0001.png")
    stamp, stage = shape(tab, "stamp_mark").bounding_box(), tab.locator("#stage").bounding_box()
    assert stamp["y"] + stamp["height"] / 2 == pytest.approx(stage["y"] + stage["height"] / 2, abs=3)
    assert stamp["height"] > 0.35 * stage["height"]
    tab.click("#back")
    expect(tab.locator(".tile a").last).to_be_focused()


def test_many_finds_are_struck_out_at_once_and_taken_back(tab, collection, tmp_path):
    visit(tab, collection, "#/finds")
    ticks, struck = tab.locator(".tile input"), tab.locator(".tile[data-state='struck out']")
    ticks.first.click()
    ticks.nth(11).click(modifiers=["Shift"])
    tab.click("text=Strike out")
    expect(struck).to_have_count(12)
    expect(tab.locator("#tally")).to_have_text("12 corrections on 2 pages, not saved")
    tab.keyboard.press("z")
    expect(struck).to_have_count(0)

    for index, button in ((4, "Is print"), (10, "Strike out"), (12, "Is plain handwriting"), (13, "Strike out")):
        ticks.nth(index).click()
        tab.click(f"#verdicts >> text={button}")
        expect(tab.locator(".tile").nth(index)).to_have_attribute("data-state", re.compile("."))
    tab.reload()
    expect(struck).to_have_count(2)
    pages = corrected_pages(save(tab, tmp_path / "corrections.json"))
    assert [{each.id: each.kind for each in page.corrections} for page in pages] == [
        {"signature_l1": "handwritten", "signature_mark": "noise"},
        {f"remarks_l{number}": "printed" for number in range(1, 5)}
        | dict.fromkeys(("stamp_mark", "signature_l1", "signature_mark"), "noise"),
    ]


def test_a_box_on_a_turned_page_is_saved_in_the_coordinates_of_the_scan(tab, collection, tmp_path):
    visit(tab, collection, "#SEG_0002")
    expect(tab.locator("#name")).to_have_text("IMG_0002.png")
    expect(tab.locator("#stage")).to_have_attribute("aria-busy", "false")
    for key, start, end in (("t", (20, 30), (120, 80)), ("g", (20, 200), (120, 280))):
        tab.keyboard.press(key)
        drag(tab, start, end)
    tab.click("polygon[data-kind=signature]")
    tab.keyboard.press("x")
    expect(tab.locator("polygon")).to_have_count(1)
    box = tab.locator("polygon[data-kind=stamp]").bounding_box()
    assert (box["x"], box["y"]) == pytest.approx(on_screen(tab, 20, 30), abs=5)
    [[stamp]] = (page.corrections for page in corrected_pages(save(tab, tmp_path / "corrections.json")))
    assert (stamp.kind, stamp.drawn) == ("stamp", True)
    assert np.allclose(stamp.polygon, [(30, 279), (30, 179), (80, 179), (80, 279)], atol=1)


def test_a_struck_out_line_reaches_no_recogniser_and_a_drawn_note_the_hands(tab, tmp_path):
    sample, scans, result = copy.deepcopy(draw_page()), tmp_path / "scans", tmp_path / "result"
    # The given segments leave out the remarks, so that they are missed with any model.
    [remarks] = (region for region in sample.layout.regions if region.id == "remarks")
    sample.layout.regions.remove(remarks)
    scans.mkdir()
    Image.fromarray(sample.image).save(scans / "scan.png", compress_level=1)
    (scans / "scan.xml").write_text(layout_xml(sample.layout))
    hwsep("classify", scans, "-o", result)

    visit(tab, result)
    tab.click(".card")
    shape(tab, "fields_l2").click()
    tab.keyboard.press("x")
    tab.click("#pens >> text=Note")
    drag(tab, *remarks.polygon[[0, 2]])
    said = hwsep("apply", save(tab, tmp_path / "Downloads" / "corrections.json")).stdout
    assert said.startswith("OCR-D-COR: 1 page of OCR-D-CLS, with 2 corrections\n")
    program, *arguments = shlex.split(said.partition("Next:")[2])
    subprocess.run([executable(program), *arguments], check=True, capture_output=True)

    files = {group: next((result / group).glob("*.xml")) for group in ("OCR-D-COR", "PRINT", "HAND")}
    assert [problems(path) for path in files.values()] == [[], [], []]
    printed, by_hand = (list(read_layout(read_page(files[group]).Page).lines()) for group in ("PRINT", "HAND"))
    assert "fields_l2" not in {line.id for line in printed + by_hand} and "fields_l4" in {line.id for line in by_hand}
    for lines, expected in ((by_hand, [[0], [1], [2], [3]]), (printed, [[]] * 4)):
        inside = [shape_of(line.polygon) for line in lines if line.id.startswith("hwsep")]
        middles = [shape_of(line.polygon).centroid for line in remarks.lines]
        assert [[n for n, area in enumerate(inside) if area.distance(middle) < 9] for middle in middles] == expected
    layers = {group: read_page(files[group]).Page.AlternativeImage[0].filename for group in ("PRINT", "HAND")}
    ink = sample.hand_ink & (np.arange(len(sample.image)) > remarks.polygon[0, 1])[:, None]
    kept = {
        group: np.mean(np.asarray(Image.open(result / name).convert("L"))[ink] < 180) for group, name in layers.items()
    }
    assert kept["HAND"] > 0.98 and kept["PRINT"] < 0.02


def test_a_volumes_card_narrows_pages_and_finds_and_corner_marks_can_be_hidden(tab, collection, tmp_path):
    report = shutil.copytree(collection / "report", tmp_path / "report")
    data = json.loads((report / "data.js").read_text().removeprefix("const REPORT = ").rstrip(";\n"))
    first, _, last = data["pages"]
    last["volume"], first["finds"][0][4], first["notes"], first["corner_marks"] = MARKUP, "corner", 4, 1
    (report / "data.js").write_text(f"const REPORT = {json.dumps(data)};")
    visit(tab, tmp_path, "")
    expect(tab.locator(".volume h2")).to_have_text([collection.name, MARKUP])
    expect(tab.locator(".volume .figures").first).to_have_text(" 4 notes 1 stamp 1 signature 1 corner mark")
    tab.locator(".volume >> text=Pages").last.click()
    expect(tab.locator(".card b")).to_have_text(["IMG_0003.png"])
    tab.click("#tabs >> text=Finds")
    expect(tab.locator(".tile .name")).to_have_text(["IMG_0003.png"] * 7)
    tab.select_option("#find-filters [name=volume]", collection.name)
    tab.check("#find-filters [name=noCorners]")
    expect(tab.locator(".tile .name")).to_have_text(["IMG_0001.png"] * 6)


def test_of_10000_pages_only_what_is_in_sight_is_loaded(tab, collection, tmp_path):
    report = shutil.copytree(collection / "report", tmp_path / "report")
    data = json.loads((report / "data.js").read_text().removeprefix("const REPORT = ").rstrip(";\n"))
    data["pages"] = [data["pages"][0] | {"name": f"p{n}", "lowest_confidence": 1 - n / 20_000} for n in range(10_000)]
    (report / "data.js").write_text(f"const REPORT = {json.dumps(data)};")
    visit(tab, tmp_path)
    expect(tab.locator("#shown")).to_have_text("10,000 pages")
    expect(tab.locator(".card")).to_have_count(60)
    tab.locator(".card").last.scroll_into_view_if_needed()
    expect(tab.locator(".card")).to_have_count(120)
    tab.fill("[name=lowest]", "51")
    tab.select_option("#filters [name=order]", label="Lowest confidence")
    expect(tab.locator("#shown")).to_have_text("200 of 10,000 pages")
    expect(tab.locator(".card b").first).to_have_text("p9999")

    tab.click("#tabs >> text=Finds")
    expect(tab.locator("#finds-shown")).to_have_text("70,000 finds listed")
    expect(tab.locator(".tile")).to_have_count(60)
    tab.locator(".tile").last.scroll_into_view_if_needed()
    expect(tab.locator(".tile")).to_have_count(120)
