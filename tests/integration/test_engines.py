"""The workflow files, run as they are with the real ocrd_tesserocr and ocrd_kraken.

The Kraken model is untrained and writes random Cyrillic letters. It proves the plumbing only: a line that holds
such letters went through Kraken, and no other line did.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import Levenshtein
from scans import hwsep
from workspaces import draw_page, layout_xml, make_workspace, output, problems, run_cli

from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.page.labels import label_of
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import text_regions
from ocrd_hwsep.page.text import text_of

pytestmark = pytest.mark.engines

WORKFLOWS = Path(__file__).parents[2] / "workflows"
KRAKEN_LETTERS = set("жюя")
FORM = draw_page()
PRINTED = [FORM.text[line.id] for line in FORM.layout.lines() if line.label.route == "print"]
WRITTEN = [line.id for line in FORM.layout.lines() if line.label.route == "hand"]


@pytest.fixture(scope="module")
def kraken_model(tmp_path_factory):
    import torch
    from kraken.lib.codec import PytorchCodec
    from kraken.lib.vgsl import TorchVGSLModel

    torch.manual_seed(0)
    model = TorchVGSLModel(vgsl="[1,32,0,1 Cr3,3,4 Mp4,4 S1(1x0)1,3 O1c5]")
    model.add_codec(PytorchCodec("".join(sorted(KRAKEN_LETTERS)) + " "))
    model.model_type, model.seg_type, model.one_channel_mode = "recognition", "baselines", "L"
    with torch.no_grad():
        model.nn[-1].lin.bias[0] = -100  # never the blank, so that no line stays empty
    path = tmp_path_factory.mktemp("kraken") / "untrained.mlmodel"
    model.save_model(str(path))
    return path


def run_workflow(name, workspace, **variables):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "OCRD_MISSING_OUTPUT": "ABORT"} | {k: str(v) for k, v in variables.items()}
    command = [WORKFLOWS / name, "-m", Path(workspace.directory) / "mets.xml"]
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stderr[-3000:]


def lines_of(workspace, number=1):
    page = read_page(output(workspace, "OCR", number)).Page
    return [line for region in text_regions(page) for line in region.TextLine]


def by_kraken(line):
    return any(KRAKEN_LETTERS & set(equiv.Unicode) for equiv in line.TextEquiv)


def error_rate(lines):
    truth = " ".join(PRINTED)
    return Levenshtein.distance(" ".join(" ".join(map(text_of, lines)).split()), truth) / len(truth)


def assert_valid(workspace, *groups):
    """The recognisers' own files are left out: Kraken's words stick out of their lines."""
    arguments = [argument for group in groups for argument in ("--include-file-grps", group)]
    strict = ("--page-textequiv-consistency", "strict", "--page-coordinate-consistency", "both")
    done = run_cli(workspace, "ocrd", "workspace", "validate", *strict, "--skip", "pixel_density", *arguments)
    assert done.returncode == 0, done.stdout


@pytest.fixture(scope="module")
def mixed(tmp_path_factory, kraken_model):
    """The form with its lines given, the form without any segments, and a page without handwriting."""
    only_print = FORM.image[:340]
    pages = [(FORM.image, layout_xml(FORM.layout))]
    pages += [(image, layout_xml(type(FORM.layout)(*image.shape[1::-1]))) for image in (FORM.image, only_print)]
    workspace = make_workspace(tmp_path_factory.mktemp("mixed"), pages)
    run_workflow("mixed.sh", workspace, INPUT="SEG", KRAKEN_MODEL=kraken_model)
    return workspace


def test_every_handwritten_line_and_no_printed_one_goes_through_kraken(mixed):
    assert [line.id for line in lines_of(mixed) if by_kraken(line)] == WRITTEN
    assert sum(map(by_kraken, lines_of(mixed, 2))) >= len(WRITTEN)
    assert all(by_kraken(line) == (label_of(line).route == "hand") for line in lines_of(mixed, 2))


@pytest.mark.parametrize("number", [1, 2])
def test_the_printed_text_comes_out_in_order(mixed, number):
    assert error_rate(line for line in lines_of(mixed, number) if not by_kraken(line)) < 0.01


def test_a_page_without_handwriting_passes_through_kraken(mixed):
    assert [text_of(line) for line in lines_of(mixed, 3)] == PRINTED[:4]


def test_words_glyphs_and_both_engines_metadata_arrive(mixed):
    assert all(line.Word and line.Word[0].Glyph for line in lines_of(mixed))
    steps = [item.value for item in read_page(output(mixed, "OCR")).Metadata.MetadataItem]
    names = "hwsep-classify", "hwsep-split", "tesserocr-recognize", "kraken-recognize", "hwsep-merge"
    assert steps == [f"ocrd-{name}" for name in names]


def test_the_result_is_strictly_valid(mixed):
    assert_valid(mixed, "IMG", "CLS", "PRINT", "HAND", "OCR")


@pytest.mark.parametrize("form", ["alto", "escriptorium"])
def test_kraken_reads_every_line_of_an_export_and_finds_the_image(tmp_path, form):
    from kraken.lib.xml import XMLPage

    given = re.sub("<Baseline[^>]*>", "", layout_xml(FORM.layout, labelled=True, text=FORM.text))
    given = given.replace('id="intro"', 'id="intro" custom="structure {type:MainZone:column#1;}"')
    make_workspace(tmp_path / "book", [(FORM.image, given)])
    assert export_pages(tmp_path / "book", None, form, Export(tmp_path / "out"), 1)[2] == []
    for archive in tmp_path.glob("out/*.zip"):
        shutil.unpack_archive(archive, tmp_path / "out")
    page = XMLPage(next(tmp_path.glob("out/*.xml")))
    assert Image.open(page.imagename).size == FORM.image.shape[1::-1]
    assert {name: line.text for name, line in page.lines.items()} == {
        line.id: FORM.text[line.id] for line in FORM.layout.lines()
    }
    assert [region.id for region in page.regions["MainZone:column#1"]] == ["intro"]
    assert [name for name, line in page.lines.items() if line.tags["type"] == [{"type": "handwritten"}]] == WRITTEN


def test_hwsep_read_gives_the_handwriting_to_kraken_and_refuses_another_file(tmp_path, kraken_model):
    Image.fromarray(FORM.image).save(tmp_path / "form.png")
    (tmp_path / "form.xml").write_text(layout_xml(FORM.layout))
    arguments = "read", tmp_path / "form.png", "-o", tmp_path / "out", "--hand-model"
    assert "not a recognition model" in hwsep(*arguments, tmp_path / "form.xml", status=1).stderr
    hwsep(*arguments, kraken_model)
    [path] = tmp_path.glob("out/OCR-D-TEXT/*.xml")
    lines = [line for region in text_regions(read_page(path).Page) for line in region.TextLine]
    assert [line.id for line in lines if by_kraken(line)] == WRITTEN and problems(path) == []
    assert error_rate(line for line in lines if not by_kraken(line)) < 0.01


def annotated():
    """The form with a copy of its remarks written across the introduction, and the footer."""
    image = FORM.image.astype(float)
    remark = (image[860:930] / np.median(image, axis=(0, 1))).clip(0, 1)
    for top in (225, 1240):
        image[top : top + 70] *= remark
    return image.astype(np.uint8)


def test_the_layers_are_picked_up_after_deskewing_and_binarisation(tmp_path, kraken_model):
    skewed = Image.fromarray(annotated()).rotate(2, Image.Resampling.BICUBIC, fillcolor=(246, 240, 225))
    workspace = make_workspace(tmp_path, [(skewed, None)])
    run_workflow("preprocessed.sh", workspace, INPUT="IMG", KRAKEN_MODEL=kraken_model)
    _, coords, _ = workspace.image_from_page(read_page(output(workspace, "PRINT")).Page, "P_0001")
    assert {"binarized", "clipped"} <= set(coords["features"].split(","))
    assert problems(output(workspace, "OCR")) == []
    assert error_rate(line for line in lines_of(workspace) if not by_kraken(line)) < 0.08


def test_print_only_removes_the_annotations(tmp_path):
    workspace = make_workspace(tmp_path, [(annotated(), None)])
    run_workflow("print-only.sh", workspace, INPUT="IMG")
    assert error_rate(lines_of(workspace)) < 0.08
