"""`hwsep read` with the real Tesseract. The lines are given, so that no model decides what is read."""

import csv
import json
import os

import pikepdf
import pytest
from click.testing import CliRunner
from PIL import Image
from rapidfuzz.distance import Levenshtein
from scans import hwsep, part, read_table
from workspaces import draw_page, layout_xml, problems

from ocrd_hwsep.batch.apply import apply_file
from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.batch.read import engines
from ocrd_hwsep.cli import main
from ocrd_hwsep.page.apply.store import STORE
from ocrd_hwsep.page.corrections import write_corrections
from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.workspace import page_files
from ocrd_hwsep.runtime.file_names import fingerprint

FORM = draw_page()
LINES = {line.id: line for line in FORM.layout.lines()}
UNREAD = "[handwritten, not read]"


def read(folder, *options):
    env = {name: value for name, value in os.environ.items() if name != "TESSDATA_PREFIX"}
    return hwsep("read", "scans", "-o", "result", "-j", "1", *options, cwd=folder, env=env)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The form, with its true labels as corrections that no model overrules, and a PDF of two pages."""
    folder = tmp_path_factory.mktemp("read")
    (folder / "scans" / "forms").mkdir(parents=True)
    Image.fromarray(FORM.image).save(folder / "scans/forms/1.jpg", quality=92)
    xml = layout_xml(FORM.layout, labelled=True)
    for name, line in LINES.items():
        xml = xml.replace(f'id="{name}"', f'id="{name}" custom="hwsep {{class:{line.label.kind}; corrected:true;}}"')
    (folder / "scans/forms/1.xml").write_text(xml)
    part("printed").save(folder / "scans/bound.pdf", save_all=True, append_images=[part("blank")])
    assert read(folder, "--format", "alto").stderr.splitlines() == ["Reading", "Writing pdf, text, alto"]
    return folder


def rows_of(path):
    return [row for row in path.read_text(encoding="utf-8").splitlines() if row]


def test_print_is_read_and_handwriting_marked(folder):
    result = folder / "result"
    wanted = [FORM.text[name] if line.label.route == "print" else UNREAD for name, line in LINES.items()]
    rows = [row for row in rows_of(result / "text/forms.txt") if row not in ("[stamp]", "[signature]")]
    assert Levenshtein.distance("\n".join(rows), "\n".join(wanted)) <= 5
    assert (result / "text/bound.txt").read_text(encoding="utf-8").count("\f") == 1
    assert len(list(result.glob("alto/*.xml"))) == len(read_table(result / "pages.csv")) == 3
    path = result / page_files(result, "OCR-D-TEXT")[-1].path
    assert problems(path) == [] and b"ocrd-tesserocr-recognize" in path.read_bytes()


def test_each_volume_has_a_pdf_with_the_scans_as_they_came(folder):
    for name, source, pages in (("bound", "bound.pdf", 2), ("forms", "forms/1.jpg", 1)):
        with pikepdf.open(folder / "result" / "pdf" / f"{name}.pdf") as pdf:
            [image] = pdf.pages[0].Resources.XObject.values()
            assert len(pdf.pages) == pages and image.read_raw_bytes() in (folder / "scans" / source).read_bytes()


def test_only_a_corrected_page_is_read_again_and_texts_from_elsewhere_stay(folder, caplog):
    result, row = folder / "result", read_table(folder / "result/pages.csv")["forms/1.jpg"]
    export_pages(result, None, "lines", Export(folder / "lines"), 1)
    with open(folder / "lines/lines.csv", encoding="utf-8", newline="") as file:
        [line] = (each for each in csv.DictReader(file) if each["line"] == "fields_l2")
    (folder / "read.csv").write_text(f"text;outline;source\nWater avens;{line['outline']};{line['source']}\n")
    struck = {"class": "noise", "was": "printed", "points": to_points(LINES["title_l1"].polygon)}
    page = row | {"scan": fingerprint(result / row["image"]), "segments": [struck]}
    write_corrections(result / STORE, result, [page])
    assert apply_file(folder / "read.csv", None, None, 1).unmatched == []

    def exported():
        export_pages(result, None, "text", Export(folder / "text"), 1)
        return rows_of(max(folder.glob("text/*_1_*.txt")))

    at_once, untouched = exported(), (result / "pdf/bound.pdf").stat().st_mtime_ns
    assert at_once[0].startswith("Collectors") and "[handwritten: Water avens]" in at_once
    assert "(2 done before)" in read(folder).stderr
    assert rows_of(result / "text/forms.txt") == at_once
    assert (result / "pdf/bound.pdf").stat().st_mtime_ns == untouched

    store = json.loads((result / STORE).read_bytes())
    store["pages"][0]["segments"] = []
    (result / STORE).write_text(json.dumps(store))
    assert exported()[0] == "[printed, not read]" and "No text for 1 page, such as forms/1.jpg" in caplog.text


@pytest.mark.parametrize(
    ("options", "absent", "message"),
    [
        (["--lang", "eng+chi_xyz"], "", "no model for 'chi_xyz': apt-get install tesseract-ocr-chi-xyz"),
        (["--lang", "deu"], "ocrd_tesserocr", "pip install '.[read]'"),
        (["--hand-model", "absent.mlmodel"], "", "absent.mlmodel: no such Kraken model"),
        (["--hand-model", __file__], "ocrd_kraken", "pip install '.[hand]'"),
    ],
)
def test_what_is_missing_gets_one_line_before_any_work(folder, tmp_path, monkeypatch, options, absent, message):
    monkeypatch.setattr(engines, "find_spec", lambda name: name != absent)
    done = CliRunner().invoke(main, ["read", str(folder / "scans"), "-o", str(tmp_path / "out"), *options])
    assert done.exit_code == 1 and message in done.output and done.output.count("\n") == 1
    assert not (tmp_path / "out").exists()
