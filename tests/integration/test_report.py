"""The report in a real browser."""

import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from scans import hwsep, read_table, write_scans
from workspaces import draw_page, layout_xml, make_workspace

from ocrd_hwsep.layout import HANDWRITTEN, NOISE, PRINTED
from ocrd_hwsep.training.corrections import correction_sources

MARKUP = "<img src=x onerror=alert(1)>&amp;\"'"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("needs Chromium on PATH (Debian: chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def tab(browser):
    """Fails a test in which the report raises an error, runs an alert or reaches for the network."""
    faults = []
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        tab = context.new_page()
        tab.on("pageerror", faults.append)
        tab.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        tab.on("request", lambda request: request.url.startswith(("file:", "blob:")) or faults.append(request))
        yield tab
    assert faults == []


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


def visit(tab, workspace):
    tab.goto((workspace / "report" / "index.html").as_uri())


def open_labelled(tab, workspace):
    visit(tab, workspace)
    tab.click(".card")
    expect(tab.locator("polygon")).to_have_count(19)


def shape(tab, segment_id):
    return tab.locator(f"polygon[data-id={segment_id}]")


def save(tab, path):
    with tab.expect_download() as download:
        tab.click("#save")
    download.value.save_as(path)
    return path


def test_filter_open_correct_save_and_train(tab, result, tmp_path):
    visit(tab, result)
    names = tab.locator(".card b")
    expect(names).to_have_text(["1.jpg", "2.jpg", "3.jpg", f"{MARKUP}.png"])
    tab.select_option("[name=order]", label="Most handwriting")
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
    shape(tab, "fields_l2").dblclick()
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
    expect(tab.locator("#tally")).to_have_text("8 corrections on 1 page, not saved")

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


def test_of_1000_pages_only_those_in_sight_are_loaded(tab, labelled, tmp_path):
    report = shutil.copytree(labelled / "report", tmp_path / "report")
    data = json.loads((report / "data.js").read_text().removeprefix("const REPORT = ").rstrip(";\n"))
    data["pages"] = [data["pages"][0] | {"name": f"p{n}", "lowest_confidence": 1 - n / 2000} for n in range(1000)]
    (report / "data.js").write_text(f"const REPORT = {json.dumps(data)};")
    visit(tab, tmp_path)
    expect(tab.locator("#shown")).to_have_text("1,000 pages")
    expect(tab.locator(".card")).to_have_count(60)
    tab.locator(".card").last.scroll_into_view_if_needed()
    expect(tab.locator(".card")).to_have_count(120)
    tab.fill("[name=lowest]", "51")
    tab.select_option("[name=order]", label="Lowest confidence")
    expect(tab.locator(".card b")).to_have_text([f"p{n}" for n in range(999, 979, -1)])
