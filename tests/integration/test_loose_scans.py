import json
import os
import subprocess
import time
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from click.testing import CliRunner
from ocrd import Resolver
from ocrd_validators import WorkspaceValidator
from PIL import Image
from scans import ROWS, hwsep, part, read_table, write_scans
from workspaces import draw_page, executable, layout_xml, page_xml, run_cli

from ocrd_hwsep.cli import main
from ocrd_hwsep.model.store import load_model, save_model
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import text_regions
from ocrd_hwsep.page.workspace import page_files

BY_HAND, IN_PRINT = ("handwritten", "medieval"), ("printed", "typewritten")


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    kinds = {"a/p2.png": "printed", "b/p2.png": "handwritten", "b/p10.jpg": "blank", "=1+1.png": "mixed"}
    scans = write_scans(folder / "scans", kinds)
    for name in ("book.tif", "letters.pdf"):
        part("printed").save(scans / name, save_all=True, append_images=[part("handwritten")])
    Image.fromarray(draw_page().image).save(scans / "form.jpg", quality=92)
    (scans / "page").mkdir()
    (scans / "page" / "form.xml").write_text(layout_xml(draw_page().layout, text=draw_page().text))
    (scans / "a" / "p2.xml").write_text("<metadata/>")
    (scans / "a" / "._p2.png").write_bytes(b"left by a Mac")
    (scans / "notes.txt").write_text("no scan")
    (scans / "cut.png").write_bytes((scans / "a" / "p2.png").read_bytes()[:2000])
    result = hwsep("classify", "scans", "absent.tif", "-o", "scans/out", "--layers", "--json", status=1, cwd=folder)
    out = scans / "out"
    return SimpleNamespace(folder=folder, out=out, result=result, table=read_table(out / "pages.csv"))


def test_every_page_has_a_row_in_natural_order(batch):
    expected = {
        "'=1+1.png": ("mixed",),
        "a/p2.png": IN_PRINT,
        "b/p2.png": BY_HAND,
        "b/p10.jpg": ("blank",),
        "book.tif, page 1": IN_PRINT,
        "book.tif, page 2": BY_HAND,
        "form.jpg": ("mixed",),
        "letters.pdf, page 1": IN_PRINT,
        "letters.pdf, page 2": BY_HAND,
    }
    assert list(batch.table) == list(expected)
    assert {name: row["class"] for name, row in batch.table.items() if row["class"] not in expected[name]} == {}
    assert batch.table["b/p10.jpg"]["lowest_confidence"] == ""


def test_the_figures_agree_with_the_drawn_page(batch):
    sample, row = draw_page(), batch.table["form.jpg"]
    assert float(row["handwritten_share"]) == pytest.approx(
        sample.hand_ink.sum() / (sample.hand_ink | sample.print_ink).sum(), abs=0.05
    )
    assert [row[column] for column in ("regions", "lines", "print_lines", "hand_lines")] == ["6", "19", "11", "8"]


def test_bad_files_are_listed_at_the_end_and_in_the_json(batch):
    results = json.loads(batch.result.stdout)
    assert [page["name"] for page in results["pages"]][:2] == ["=1+1.png", "a/p2.png"]
    absent, cut = results["failures"]
    assert "absent.tif: No such file" in absent
    assert "cut.png: cannot be read" in cut
    assert [line.strip() for line in batch.result.stderr.splitlines()[-2:]] == [absent, cut]


def test_files_that_were_passed_over_are_named(batch):
    listed = dict(line.split("\t") for line in (batch.out / "passed-over.txt").read_text().splitlines())
    assert {os.path.relpath(path, batch.out.parent): reason for path, reason in listed.items()} == {
        "a/._p2.png": "hidden",
        "a/p2.xml": "not the PAGE or ALTO that a single-page scan uses",
        "notes.txt": ".txt is no known suffix of scans",
    }
    assert json.loads(batch.result.stdout)["passed_over"] == list(listed)
    assert all(os.path.basename(path) in batch.result.stderr for path in listed)


def test_page_xml_beside_a_scan_keeps_its_segments_and_text(batch):
    page = read_page(batch.out / batch.table["form.jpg"]["page_xml"]).Page
    lines = {line.id: line.TextEquiv[0].Unicode for region in text_regions(page) for line in region.TextLine}
    assert lines == {line.id: draw_page().text[line.id] for line in draw_page().layout.lines()}
    assert (batch.out / page.imageFilename).read_bytes() == (batch.folder / "scans" / "form.jpg").read_bytes()


def test_each_layer_holds_its_own_ink(batch):
    inks = {"PRINT": draw_page().print_ink[ROWS["mixed"]], "HAND": draw_page().hand_ink[ROWS["mixed"]]}
    for layer in inks:
        path = batch.table["'=1+1.png"]["image"].replace("OCR-D-IMG", f"OCR-D-IMG-{layer}")
        dark = np.asarray(Image.open(batch.out / path).convert("L")) < 180
        for kind, ink in inks.items():
            assert dark[ink].mean() == pytest.approx(float(kind == layer), abs=0.1)


def test_processors_carry_on_and_a_second_run_keeps_their_work(batch):
    report = WorkspaceValidator.validate(Resolver(), str(batch.out / "mets.xml"), skip=["pixel_density"])
    assert not report.errors
    workspace = Resolver().workspace_from_url(str(batch.out / "mets.xml"))
    split = run_cli(workspace, "ocrd-hwsep-split", "-I", "OCR-D-CLS", "-O", "PRINT,HAND", "-g", "PHYS_0001..PHYS_0002")
    assert split.returncode == 0, split.stderr

    written = {path: path.stat().st_mtime_ns for path in (batch.out / "OCR-D-CLS").iterdir()}
    write_scans(batch.folder / "scans", {"cut.png": "printed", "b/p10.jpg": "printed"})
    hwsep("classify", "scans", "-o", "scans/out", cwd=batch.folder)
    table = read_table(batch.out / "pages.csv")
    assert set(table) == {*batch.table, "cut.png"}
    changed = [path for path, time in written.items() if path.stat().st_mtime_ns != time]
    assert changed == [batch.out / table["b/p10.jpg"]["page_xml"]]
    assert table["b/p10.jpg"]["class"] in IN_PRINT
    assert len(page_files(batch.out, "HAND")) == 2
    assert page_files(batch.out)[0].file_grp == "OCR-D-CLS"


def test_a_killed_run_leaves_no_worker_and_is_resumed_but_not_with_another_model(tmp_path):
    write_scans(tmp_path / "scans", {f"{number}.jpg": "printed" for number in range(8)})
    arguments = ["classify", tmp_path / "scans", "-o", tmp_path / "out", "-j", "2"]
    process = subprocess.Popen([executable("hwsep"), *arguments])
    while not list(tmp_path.glob("out/.hwsep/[!.]*.json")) and process.poll() is None:
        time.sleep(0.005)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    assert len(workers) >= 2
    _, alive = psutil.wait_procs(workers, timeout=2)
    assert [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE] == []
    done = len(list(tmp_path.glob("out/.hwsep/[!.]*.json")))
    assert 0 < done < 8

    assert f"({done} done before)" in hwsep(*arguments).stderr
    assert list(read_table(tmp_path / "out" / "pages.csv")) == [f"{number}.jpg" for number in range(8)]
    assert not list(tmp_path.rglob(".draft-*"))
    model = load_model()
    model.sources = []
    save_model(model, tmp_path / "other.npz")
    again = hwsep("classify", tmp_path / "scans" / "0.jpg", "-o", tmp_path / "out", "-m", tmp_path / "other.npz")
    assert "done before" not in again.stderr


def test_odd_names_and_a_photo_whose_segments_lie_on_its_stored_pixels(tmp_path):
    names = ["ü 書.png", "line\nbreak.png", os.fsdecode(b"caf\xe9.png"), "x" * 240 + ".png"]
    write_scans(tmp_path / "scans", dict.fromkeys(names, "blank"))
    exif = Image.Exif()
    exif[0x0112] = 3
    Image.fromarray(draw_page().image[::-1, ::-1]).save(tmp_path / "scans" / "photo.jpg", exif=exif, quality=92)
    xml = page_xml(size=(1300, 1400), image="photo.jpg")
    (tmp_path / "scans" / "export-1.xml").write_text(xml)
    hwsep("classify", tmp_path / "scans", "-o", tmp_path / "out")
    table = read_table(tmp_path / "out" / "pages.csv")
    assert set(table) == {"ü 書.png", "line\ufffdbreak.png", "caf\ufffd.png", names[3], "photo.jpg"}
    page = read_page(tmp_path / "out" / table["photo.jpg"]["page_xml"]).Page
    assert (page.orientation, table["photo.jpg"]["class"]) == (180, "mixed")
    preview = np.asarray(Image.open(next(tmp_path.glob("out/report/pages/*photo*[!l].jpg"))).convert("L"))
    assert np.mean(preview[draw_page().hand_ink] < 180) > 0.9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["scans", "-o", "foreign"], "holds a mets.xml"),
        (["scans", "-o", "scans"], "a folder of its own"),
        (["foreign", "-o", "out"], "holds no images"),
        (["scans", "-o", "out", "-m", "absent.npz"], "absent.npz"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, arguments, message):
    write_scans(tmp_path / "scans", {"a.png": "blank"})
    (tmp_path / "foreign").mkdir()
    (tmp_path / "foreign" / "mets.xml").write_text("<mets/>")
    before = set(tmp_path.rglob("*"))
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["classify", *arguments])
    assert result.exit_code == 1
    assert message in result.output
    assert set(tmp_path.rglob("*")) == before


def test_the_demo_runs_twice_without_the_environment_on_path(tmp_path):
    for _ in range(2):
        result = hwsep("demo", cwd=tmp_path, env=os.environ | {"PATH": os.defpath})
    assert (tmp_path / "demo" / "summary.txt").read_text() == result.stdout
    shares = [float(line.split()[-1].rstrip("%")) for line in result.stdout.splitlines() if line.endswith("%")]
    assert len(shares) == 2 and min(shares) > 90
    assert "ocrd-hwsep-classify" in (tmp_path / "demo" / "mets.xml").read_text()
    overlay = np.asarray(Image.open(tmp_path / "demo" / "overlay.png"))[:1400].astype(int)
    warmer = overlay[..., 0] - overlay[..., 2] - (draw_page().image[..., 0].astype(int) - draw_page().image[..., 2])
    assert np.median(warmer[draw_page().hand_ink]) > 20 > -20 > np.median(warmer[draw_page().print_ink])
