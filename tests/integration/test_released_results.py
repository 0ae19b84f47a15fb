"""Result folders and corrections that 0.2.0 and 0.3.0 made open whole, and later runs go on with them."""

import csv
import json

import pytest
from browsers import browser, save, tab, visit  # noqa: F401
from released import MADE_IN, RELEASES, browser_storage, saved_segments, unpack
from scans import read_table, write_scans
from workspaces import problems

from ocrd_hwsep.batch import find
from ocrd_hwsep.batch.apply import apply_file
from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.batch.run import classify_scans
from ocrd_hwsep.cli import main
from ocrd_hwsep.page.corrections import corrected_pages
from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.labels import entry_of, is_corrected
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import text_segments
from ocrd_hwsep.page.workspace import page_files
from ocrd_hwsep.runtime.file_names import slug


@pytest.fixture(params=RELEASES)
def folder(request, tmp_path):
    return unpack(request.param, tmp_path)


def said_in(segments):
    return sorted((segment["points"], segment["class"]) for segment in segments)


def report(folder, *options):
    main(["report", str(folder / "result"), "-j", "1", *map(str, options)], standalone_mode=False)


def test_a_corrections_file_opens_whole(folder):
    [page] = corrected_pages(folder / "hwsep-corrections.json", folder / "result")
    assert sorted((to_points(each.polygon), each.kind) for each in page.corrections) == said_in(saved_segments(folder))
    assert page.checked and {each.confirmed for each in page.corrections} == {True, False}


def test_every_saved_correction_reaches_the_page(folder):
    done = apply_file(folder / "hwsep-corrections.json", folder / "result" / "mets.xml", "FIXED", 1)
    assert (done.pages, done.unmatched, done.failures) == (2, [], [])
    path = str(page_files(folder / "result", "FIXED")[0])
    page = read_page(path).Page
    corrected = filter(is_corrected, [*text_segments(page), *page.GraphicRegion])
    assert sorted((each.Coords.points, entry_of(each)["class"]) for each in corrected) == said_in(
        saved_segments(folder)
    )
    assert problems(path) == []


def test_what_the_browser_held_is_still_there_in_a_new_report(folder, tab):  # noqa: F811
    report(folder, "-I", "OCR-D-CLS")
    visit(tab, folder / "result")
    tab.evaluate("(entries) => Object.assign(localStorage, entries) && null", browser_storage(folder))
    tab.reload()
    [page] = json.loads(save(tab, folder / "again.json").read_bytes())["pages"]
    assert page["checked"] and said_in(page["segments"]) == said_in(saved_segments(folder))


def test_a_new_report_keeps_the_figures_that_only_the_old_one_knew(folder):
    before = read_table(folder / "result" / "pages.csv")
    report(folder, "-I", "OCR-D-CLS", "--csv", folder / "new.csv")
    after = read_table(folder / "new.csv")
    assert list(after) == list(before) and after["form.jpg"]["words"] == before["form.jpg"]["words"] != "0"


def test_a_later_run_continues_the_folder(folder, monkeypatch):
    # A scan is known by its path, so let these seem to lie where they did.
    monkeypatch.setattr(find, "slug", lambda name, path: slug(name, path.replace(str(folder), MADE_IN)))
    result = folder / "result"
    before, corrected = read_table(result / "pages.csv"), {path: path.read_bytes() for path in result.glob("*COR/*")}
    write_scans(folder / "scans", {"new.png": "blank"})
    assert classify_scans([folder / "scans"], result, None, "line", False, 1)[0].failures == []
    after = read_table(result / "pages.csv")
    assert list(after) == [*before, "new.png"]
    for name, row in before.items():
        assert list(after[name])[: len(row)] == list(row)
        assert all(after[name][column] == row[column] for column in ("page_id", "image", "page_xml"))
    assert {path: path.read_bytes() for path in corrected} == corrected


def test_a_corrected_group_is_exported_with_its_corrections(tmp_path):
    unpack("0.3.0", tmp_path)
    assert export_pages(tmp_path / "result", None, "crops", Export(tmp_path / "finds"), 1)[2] == []
    with open(tmp_path / "finds" / "finds.csv", encoding="utf-8", newline="") as file:
        stamps = [row["outline"] for row in csv.DictReader(file) if row["kind"] == "stamp"]
    assert stamps == [segment["points"] for segment in saved_segments(tmp_path) if segment.get("drawn")]
