import hashlib
import json
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pytest
from alto_pages import alto_xml
from PIL import Image
from scans import write_scans
from workspaces import draw_page, problems

from ocrd_hwsep.batch import job as job_module
from ocrd_hwsep.batch.find import find_pages
from ocrd_hwsep.batch.job import Job, read_record
from ocrd_hwsep.batch.passed_over import summary
from ocrd_hwsep.layout import Label, Line, Region
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import text_regions
from ocrd_hwsep.page.text import text_of


@pytest.fixture
def scan(tmp_path):
    """With ALTO in a folder of its own."""
    (tmp_path / "scans" / "ALTO").mkdir(parents=True)
    Image.fromarray(draw_page().image[190:490, 80:480]).save(tmp_path / "scans" / "p1.png")
    (tmp_path / "scans" / "ALTO" / "p1.alto.xml").write_text(alto_xml(3, "inch1200", 4), encoding="utf-8")
    [scan], failures, passed_over = find_pages([tmp_path / "scans"])
    assert not failures and not passed_over
    return scan


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path / "out", None, "0123", "line", False)


def result(job):
    [path] = job.workspace.glob("OCR-D-CLS/*.xml")
    assert not problems(path, coordinates=False)
    return text_regions(read_page(path).Page)


def test_alto_beside_a_scan_is_labelled(job, scan):
    job(scan)
    regions = result(job)
    assert [(region.id, text_of(region)) for region in regions][:2] == [
        ("note", "a <b> & é"),
        ("body", "Dear neigh-\nbour"),
    ]
    assert all("hwsep {class:" in word.custom for word in regions[1].TextLine[0].Word)


def test_find_missed_does_a_page_again_and_adds_its_note(job, scan, monkeypatch):
    def analyse(*arguments, real=job_module.analyse, **options):
        box, hand = np.array([(220, 230), (380, 230), (380, 280), (220, 280)]), Label("handwritten")
        note = Region(box, label=hand, lines=[Line(box, label=hand, baseline=box[[3, 2]])])
        return replace(real(*arguments, **options), missed=[note])

    monkeypatch.setattr(job_module, "analyse", analyse)
    job(scan)
    assert len(result(job)) == 3
    searching = replace(job, find_missed=True)
    assert job.is_done(scan) and not searching.is_done(scan)
    searching(scan)
    assert [region.production for region in result(job) if "hwsep" in region.id] == ["handwritten-cursive"]


@pytest.mark.parametrize("find_missed", [False, True])
def test_a_page_that_the_first_release_recorded_is_done(job, tmp_path, find_missed):
    [scan], _, _ = find_pages([write_scans(tmp_path / "scans", {"p1.png": "blank"})])
    stat = scan.path.stat()
    facts = json.dumps([version("ocrd_hwsep"), "0123", "line", [[stat.st_size, stat.st_mtime_ns]]])
    record = {"source": str(scan.path), "frame": None, "stamp": hashlib.sha256(facts.encode()).hexdigest()[:16]}
    path = job.workspace / ".hwsep" / f"p1_{hashlib.sha256(bytes(scan.path)).hexdigest()[:10]}.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(record | {"paths": []}))
    assert read_record(path).source == str(scan.path)
    assert replace(job, find_missed=find_missed).is_done(scan)


def test_many_files_of_one_kind_hide_no_other(tmp_path):
    names = [*(f"p{number}.txt" for number in range(9)), "p9.cr2", "scan.001", "book.xml", ".git/a", "old/.hwsep/a"]
    for path in (tmp_path / name for name in names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert summary(sorted(find_pages([tmp_path]).passed_over), tmp_path / "none").splitlines() == [
        "Passed over 14:",
        "  hidden: .git",
        "  not the PAGE or ALTO that a single-page scan uses: book.xml",
        "  an earlier result: old",
        "  .txt is no known suffix of scans: p0.txt, p1.txt, p2.txt, p3.txt, p4.txt and 4 more",
        "  .cr2 is no known suffix of scans: p9.cr2",
        "  no suffix: scan.001",
    ]
