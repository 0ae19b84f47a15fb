"""ocrd-hwsep-split and ocrd-hwsep-merge on workspaces, without recognisers."""

import subprocess
import sys
from itertools import product
from pathlib import Path
from zipfile import ZipFile

import cv2
import numpy as np
import pytest
from lxml import etree
from ocrd_models.ocrd_page import AlternativeImageType, BorderType, CoordsType, TextEquivType
from ocrd_utils import coordinates_of_segment
from PIL import Image
from routing_pages import lines_of, regions_of, texts
from workspaces import coords as outline
from workspaces import draw_page, environment, layout_xml, make_workspace, output, problems, run, run_cli

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.export.text import to_text
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout
from ocrd_hwsep.processors.merge import MergeProcessor
from ocrd_hwsep.processors.split import SplitProcessor

FORM = draw_page()
LABELLED = layout_xml(FORM.layout, labelled=True)


def ink_of(image):
    return np.asarray(image.convert("L")) < 128


def seen(workspace, path, **selection):
    """The page and its image, as core gives them to a recogniser."""
    page = read_page(path).Page
    return page, *workspace.image_from_page(page, "P_0001", **selection)[:2]


def ink_by_route(image, coords):
    """How much ink an image has in the form's printed and handwritten lines."""
    counts = {"print": 0, "hand": 0}
    for line in FORM.layout.lines():
        polygon = cv2.transform(line.polygon[None].astype(float), coords["transform"][:2])[0]
        inside = cv2.fillPoly(np.zeros(image.size[::-1], np.uint8), [polygon.round().astype(np.int32)], 1)
        counts[line.label.route] += np.count_nonzero(inside & ink_of(image))
    return counts


def assert_holds_only(route, image, coords, stray=50):
    counts = ink_by_route(image, coords)
    assert counts.pop(route) > 0.6 * getattr(FORM, f"{route}_ink").sum()
    assert counts.popitem()[1] < stray


def derive(workspace, segment, image, comments):
    name = f"SEG/{getattr(segment, 'id', 'page')}_{len(segment.AlternativeImage)}.png"
    image.save(Path(workspace.directory) / name)
    segment.AlternativeImage.append(AlternativeImageType(filename=name, comments=comments))


def binarised(image):
    return image.convert("L").point(lambda value: 255 * (value > 150)).convert("1")


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("split"), [(FORM.image, LABELLED)])
    run(SplitProcessor, workspace, "SEG", "PRINT,HAND")
    return workspace


@pytest.fixture
def two_pages(tmp_path):
    return make_workspace(tmp_path, [(FORM.image[..., 1], LABELLED)] * 2)


@pytest.mark.parametrize("route", ["print", "hand"])
def test_each_output_has_its_own_lines_and_ink(split, route):
    path = output(split, route.upper())
    assert list(lines_of(read_page(path))) == [line.id for line in FORM.layout.lines() if line.label.route == route]
    _, image, coords = seen(split, path)
    assert coords["features"] == "clipped" and problems(path) == []
    assert_holds_only(route, image, coords)


def test_merge_without_engines_returns_the_page_and_names_the_split_once(split):
    merged = run(MergeProcessor, split, "SEG,PRINT,HAND", "OCR")
    assert [item.value for item in read_page(merged).Metadata.MetadataItem] == ["ocrd-hwsep-split", "ocrd-hwsep-merge"]
    before, after = (read_page(path) for path in (output(split, "SEG"), merged))
    after.Metadata, after.pcGtsId = before.Metadata, None
    assert etree.tostring(after.to_etree()) == etree.tostring(before.to_etree())
    done = run_cli(split, "ocrd", "workspace", "validate", "--skip", "pixel_density", "-Q", "SEG")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("selection", [{}, {"feature_selector": "binarized"}, {"feature_filter": "binarized"}])
def test_layers_win_over_images_that_were_cropped_deskewed_and_binarised(tmp_path, selection):
    workspace = make_workspace(tmp_path, [(FORM.image, LABELLED)])
    pcgts = read_page(output(workspace, "SEG"))
    pcgts.Page.Border = BorderType(Coords=CoordsType(points="70,60 1250,60 1250,1350 70,1350"))
    pcgts.Page.orientation = 3.0
    image, coords, _ = workspace.image_from_page(pcgts.Page, "P_0001")
    derive(workspace, pcgts.Page, binarised(image), coords["features"] + ",binarized,despeckled,clipped")
    write_page(pcgts, output(workspace, "SEG"))
    run(SplitProcessor, workspace, "SEG", "PRINT,HAND")
    for route in ("print", "hand"):
        _, image, coords = seen(workspace, output(workspace, route.upper()), **selection)
        assert (image.mode == "1") == ("feature_filter" not in selection)
        assert_holds_only(route, image, coords)


def test_regions_and_lines_with_images_of_their_own_get_clipped_ones(tmp_path):
    workspace = make_workspace(tmp_path, [(FORM.image, LABELLED)])
    pcgts = read_page(output(workspace, "SEG"))
    fields, lines = regions_of(pcgts)["fields"], lines_of(pcgts)
    fields.orientation = -2.0
    for name, y in (("fields_l1", 395), ("fields_l3", 485)):  # printed lines that take in the handwritten answer
        lines[name].Coords.points = f"107,{y} 520,{y} 520,{y + 45} 107,{y + 45}"
    frame = workspace.image_from_segment(fields, *workspace.image_from_page(pcgts.Page, "P_0001")[:2])
    derive(workspace, fields, binarised(frame[0]), "deskewed,binarized")
    for name, comments in (("fields_l1", "binarized"), ("fields_l3", "binarized,dewarped")):
        derive(workspace, lines[name], binarised(workspace.image_from_segment(lines[name], *frame)[0]), comments)
    derive(workspace, regions_of(pcgts)["title"], Image.new("1", (5, 5)), "binarized")
    write_page(pcgts, output(workspace, "SEG"))

    result = read_page(run(SplitProcessor, workspace, "SEG", "PRINT,HAND"))
    frame = workspace.image_from_segment(regions_of(result)["fields"], *seen(workspace, output(workspace, "PRINT"))[1:])
    assert frame[1]["features"] == "deskewed,binarized,clipped" and ink_by_route(*frame)["hand"] < 50
    for name in ("fields_l1", "fields_l3"):
        image, coords = workspace.image_from_segment(lines_of(result)[name], *frame)
        prompt_end = coordinates_of_segment(lines[name], None, coords)[:, 0].min() + 250
        assert ink_of(image)[:, :prompt_end].sum() > 500 and ink_of(image)[:, prompt_end:].sum() < 20
    assert regions_of(result)["title"].AlternativeImage[0].filename == "SEG/title_0.png"  # nothing to paint there


def test_a_prompt_inside_a_handwritten_line_is_read_as_a_line_of_its_own(tmp_path):
    workspace = make_workspace(tmp_path, [(FORM.image, LABELLED)])
    pcgts = read_page(output(workspace, "SEG"))
    del regions_of(pcgts)["fields"].TextLine[4]  # "Soil and light:"
    lines_of(pcgts)["fields_l6"].Coords.points = "107,555 850,555 850,640 107,640"
    write_page(pcgts, output(workspace, "SEG"))
    printed = read_page(run(SplitProcessor, workspace, "SEG", "PRINT,HAND"))
    assert problems(output(workspace, "PRINT")) == []
    assert (
        lines_of(read_page(run(MergeProcessor, workspace, "SEG,PRINT,HAND", "SAME"))).keys() == lines_of(pcgts).keys()
    )

    lines_of(printed)["buried_hwsep_line0001"].TextEquiv = [TextEquivType(Unicode="Soil and light:")]
    write_page(printed, output(workspace, "PRINT"))
    merged = regions_of(read_page(run(MergeProcessor, workspace, "SEG,PRINT,HAND", "OCR")))["fields"]
    assert [line.id for line in merged.TextLine[3:6]] == ["fields_l4", "buried_hwsep_line0001", "fields_l6"]


def test_a_lost_derived_image_costs_a_warning(tmp_path, caplog):
    workspace = make_workspace(tmp_path, [(FORM.image, LABELLED)])
    pcgts = read_page(output(workspace, "SEG"))
    for segment in (pcgts.Page, regions_of(pcgts)["fields"]):
        segment.AlternativeImage = [AlternativeImageType(filename="gone.png", comments="binarized")]
    write_page(pcgts, output(workspace, "SEG"))
    assert_holds_only("print", *seen(workspace, run(SplitProcessor, workspace, "SEG", "PRINT,HAND"))[1:])
    assert "gone.png" in caplog.text


def test_a_page_without_labels_names_the_missing_step(tmp_path):
    workspace = make_workspace(tmp_path, [(FORM.image, layout_xml(FORM.layout))])
    for group in ("SEG", "IMG"):
        with pytest.raises(InputError, match="run ocrd-hwsep-classify"):
            run(SplitProcessor, workspace, group, "PRINT,HAND")


@pytest.mark.parametrize("fault", ["missing", "broken"])
def test_a_page_that_one_branch_lost_keeps_the_others_result(two_pages, caplog, fault):
    run(SplitProcessor, two_pages, "SEG", "PRINT,HAND", layers=False)
    read = read_page(output(two_pages, "PRINT"))
    assert not read.Page.AlternativeImage
    lines_of(read)["title_l1"].TextEquiv = [TextEquivType(Unicode="Record")]
    write_page(read, output(two_pages, "PRINT"))
    if fault == "missing":
        two_pages.remove_file("HAND_0001")
        for name in "ab":
            two_pages.save_image_file(Image.new("L", (9, 9)), f"HAND_{name}", "HAND", page_id="P_0001")
    else:
        output(two_pages, "HAND").write_text("<PcGts")
    merged = read_page(run(MergeProcessor, two_pages, "SEG,PRINT,HAND", "OCR"))
    assert texts(regions_of(merged)["title"]) == ["Record"] and len(lines_of(merged)) == len(list(FORM.layout.lines()))
    assert "P_0001 is missing from HAND" in caplog.text


def test_merge_takes_two_groups_and_says_what_is_wrong_with_one(two_pages):
    run(SplitProcessor, two_pages, "SEG", "PRINT,HAND", layers=False)
    pcgts = read_page(output(two_pages, "PRINT"))
    regions_of(pcgts)["title"].TextLine[0].TextEquiv = [TextEquivType(Unicode="Record")]
    write_page(pcgts, output(two_pages, "PRINT"))
    rows = to_text(read_page(run(MergeProcessor, two_pages, "SEG,PRINT", "OCR")).Page).splitlines()
    assert (rows[0], rows.count("[handwritten, not read]")) == ("Record", 8)
    with pytest.raises(InputError, match="number of input file groups 1"):
        run(MergeProcessor, two_pages, "SEG", "ONE")


def test_page_id_existing_output_and_overwrite(two_pages):
    def split(*arguments, **variables):
        options = "-I", "SEG", "-O", "PRINT,HAND", "-P", "layers", "false"
        return run_cli(two_pages, "ocrd-hwsep-split", *options, *arguments, **variables).returncode

    assert split("-g", "P_0002") == 0 and not output(two_pages, "HAND", 1).exists()
    output(two_pages, "HAND", 2).write_text("untouched")
    assert split(OCRD_EXISTING_OUTPUT="SKIP") == 0 and output(two_pages, "HAND", 1).exists()
    assert output(two_pages, "HAND", 2).read_text() == "untouched"
    assert split("--overwrite") == 0 and problems(output(two_pages, "HAND", 2)) == []


def test_a_run_that_ended_between_a_pages_two_outputs_is_completed(two_pages):
    run(SplitProcessor, two_pages, "SEG", "PRINT,HAND", layers=False)
    two_pages.remove_file("HAND_0002")
    with environment(OCRD_EXISTING_OUTPUT="SKIP"):
        run(SplitProcessor, two_pages, "SEG", "PRINT,HAND", layers=False)
    assert problems(output(two_pages, "HAND", 2)) == []


def test_missing_output_copy_fills_both_groups(two_pages):
    (Path(two_pages.directory) / "IMG/IMG_0001.png").write_bytes(b"no image")
    variables = {"OCRD_MISSING_OUTPUT": "COPY", "OCRD_MAX_MISSING_OUTPUTS": "-1"}
    done = run_cli(two_pages, "ocrd-hwsep-split", "-I", "SEG", "-O", "PRINT,HAND", "-g", "P_0001", **variables)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    for group in ("PRINT", "HAND"):
        assert len(lines_of(read_page(output(two_pages, group)))) == len(list(FORM.layout.lines()))


def test_export_to_escriptorium(tmp_path):
    workspace = make_workspace(tmp_path, [(FORM.image, layout_xml(FORM.layout, "word", True, FORM.text))])
    script = Path(__file__).parents[2] / "workflows" / "escriptorium.py"
    subprocess.run([sys.executable, script, "SEG", "out.zip"], cwd=workspace.directory, check=True)
    with ZipFile(tmp_path / "out.zip") as archive:
        assert archive.namelist() == ["SEG_0001.png", "SEG_0001.xml"]
        root = etree.fromstring(archive.read("SEG_0001.xml"))
        assert problems(archive.extract("SEG_0001.xml", tmp_path)) == []
    assert root.find("Page", root.nsmap).get("imageFilename") == "SEG_0001.png"
    lines = root.findall("Page/TextRegion/TextLine", root.nsmap)
    assert [(line.get("custom"), line.findtext("TextEquiv/Unicode", namespaces=root.nsmap)) for line in lines] == [
        (f"structure {{type:{line.label.kind};}}", FORM.text[line.id]) for line in FORM.layout.lines()
    ]


@pytest.mark.parametrize("flat_is_binarised", [False, True])
def test_recognisers_get_the_dewarped_page_at_the_resolution_of_the_scan(tmp_path, flat_is_binarised):
    curved = Image.fromarray(np.roll(FORM.image, 60, axis=0))
    curved.save(tmp_path / "scan.tif", dpi=(400, 400))
    workspace = make_workspace(tmp_path / "workspace", [(tmp_path / "scan.tif", LABELLED)])
    pcgts = read_page(output(workspace, "SEG"))
    pcgts.Page.Border = BorderType(Coords=CoordsType(points="70,60 1250,60 1250,1350 70,1350"))
    flat = Image.fromarray(FORM.image[60:1350, 70:1250])
    derive(workspace, pcgts.Page, binarised(curved), "binarized,despeckled")
    derive(
        workspace,
        pcgts.Page,
        *((binarised(flat), "cropped,binarized,dewarped") if flat_is_binarised else (flat, "cropped,dewarped")),
    )
    write_page(pcgts, output(workspace, "SEG"))
    run(SplitProcessor, workspace, "SEG", "PRINT,HAND")
    selections = {}, {"feature_selector": "binarized"}, {"feature_filter": "binarized"}
    for route, selection in product(("print", "hand"), selections):
        page, image, coords = seen(workspace, output(workspace, route.upper()), **selection)
        assert "dewarped" in coords["features"]
        assert_holds_only(route, image, coords, stray=300 if flat_is_binarised else 50)  # no colour tells the pen
        for each in page.AlternativeImage:
            with Image.open(Path(workspace.directory) / each.filename) as saved:
                assert saved.info["dpi"] == pytest.approx((400, 400), abs=0.01)


def test_marks_and_the_verdict_pass_through_split_and_merge(tmp_path):
    stamp = (
        f'<GraphicRegion id="s" type="stamp" custom="hwsep {{class:stamp; conf:0.93;}}">{outline(900, 90, 1200, 300)}'
    )
    xml = layout_xml(FORM.layout, labelled=True, attributes='custom="hwsep {handwriting:0.97;}"')
    workspace = make_workspace(tmp_path, [(FORM.image, xml.replace("</Page>", f"{stamp}</GraphicRegion></Page>"))])
    printed = read_page(run(SplitProcessor, workspace, "SEG", "PRINT,HAND"))
    printed.Page.GraphicRegion = []  # as a recogniser does that segments anew
    write_page(printed, output(workspace, "PRINT"))
    merged = read_layout(read_page(run(MergeProcessor, workspace, "SEG,PRINT,HAND", "OCR")).Page)
    assert (merged.handwriting, [(mark.id, mark.confidence) for mark in merged.marks]) == (0.97, [("s", 0.93)])
