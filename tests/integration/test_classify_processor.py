"""ocrd-hwsep-classify with the bundled model, on a drawn form."""

import json
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree
from ocrd_validators import OcrdToolValidator
from PIL import Image
from workspaces import coords, draw_page, layout_xml, make_workspace, output, page_xml, problems, run, run_cli

import ocrd_hwsep
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout, text_segments
from ocrd_hwsep.processors.classify import ClassifyProcessor

CLASSIFY = "ocrd-hwsep-classify"
BLANK = np.full((300, 400), 240, np.uint8)


def classify(folder, image, xml, **parameter):
    workspace = make_workspace(folder, [(image, xml)])
    return run(ClassifyProcessor, workspace, "IMG" if xml is None else "SEG", "CLS", **parameter)


def layout_in(path):
    return read_layout(read_page(path).Page)


def page_element(path):
    return etree.tostring(etree.parse(path).find("{*}Page"), encoding="unicode")


def ink_right(path, move=lambda mask: mask):
    """The lesser of the shares of printed and of handwritten ink that lie in a line of their route."""
    shares = []
    for route, ink in (("print", draw_page().print_ink), ("hand", draw_page().hand_ink)):
        ink = move(ink.astype(np.uint8))
        covered = np.zeros_like(ink)
        for line in layout_in(path).lines():
            if line.label and line.label.route == route:
                cv2.fillPoly(covered, [line.polygon.astype(np.int32)], 1)
        shares.append(covered[ink > 0].mean())
    return min(shares)


def test_the_tool_description_is_valid():
    tool = json.loads((Path(ocrd_hwsep.__file__).parent / "ocrd-tool.json").read_text())
    assert OcrdToolValidator.validate(tool).errors == []
    assert "default.npz" in ClassifyProcessor(None).list_all_resources()


@pytest.mark.parametrize(
    ("level", "output_level"), [(None, "word"), (None, "region"), ("region", "line"), ("line", "word")]
)
def test_labels_are_right_and_valid_and_a_second_run_changes_nothing(tmp_path, level, output_level):
    sample = draw_page()
    workspace = make_workspace(tmp_path, [(sample.image, level and layout_xml(sample.layout, level))])
    first = run(ClassifyProcessor, workspace, "SEG" if level else "IMG", "CLS", output_level=output_level)
    second = run(ClassifyProcessor, workspace, "CLS", "AGAIN", output_level=output_level)
    assert problems(first) == []
    assert page_element(second) == page_element(first)
    layout = layout_in(first)
    assert {region.label.route for region in layout.regions} == {"print", "hand"}
    assert any(layout.words()) == (output_level == "word") and any(layout.lines()) == (output_level != "region")
    assert all(line.baseline is not None for line in layout.lines())
    assert output_level == "region" or ink_right(first) > 0.85


def test_the_command_passes_workspace_validation(tmp_path):
    sample = draw_page()
    workspace = make_workspace(tmp_path, [(sample.image, layout_xml(sample.layout, "region")), (BLANK, page_xml())])
    result = run_cli(workspace, CLASSIFY, "-I", "SEG", "-O", "CLS", "-P", "output_level", "word")
    assert result.returncode == 0 and "WARNING" not in result.stderr, result.stderr
    checks = ["--page-coordinate-consistency", "both", "--page-textequiv-consistency", "strict"]
    report = run_cli(
        workspace, "ocrd", "workspace", "validate", *checks, "-s", "pixel_density", "-s", "mets_fileid_page_pcgtsid"
    )
    assert report.returncode == 0, report.stdout
    assert layout_in(output(workspace, "CLS", 2)).regions == []


def test_everything_in_the_input_survives(tmp_path):
    sample = draw_page()
    backwards = replace(sample.layout, regions=sample.layout.regions[::-1])
    xml = layout_xml(backwards, "word", text=sample.text).replace(
        "<TextLine ", '<TextLine custom="note {by:a&amp;b;}" '
    )
    after = read_page(classify(tmp_path, sample.image, xml))
    before = read_page(tmp_path / "SEG/SEG_0001.xml")

    def facts(pcgts):
        segments = text_segments(pcgts.Page)
        return [(each.id, each.Coords.points, [text.Unicode for text in each.TextEquiv]) for each in segments]

    assert facts(after) == facts(before) and reading_order(after.Page) == reading_order(before.Page)
    assert after.Metadata.Creator == "test" and after.Metadata.MetadataItem[0].value == CLASSIFY
    assert all(segment.production for segment in text_segments(after.Page))
    lines = [line for region in after.Page.TextRegion for line in region.TextLine]
    assert all(line.custom.startswith("note {by:a&b;} hwsep {class:") for line in lines)


def test_lines_that_someone_edited_after_a_run_are_used_as_they_are(tmp_path):
    sample = draw_page()
    workspace = make_workspace(tmp_path, [(sample.image, layout_xml(sample.layout, "region"))])
    first = run(ClassifyProcessor, workspace, "SEG", "CLS")
    tree = etree.parse(first)
    deleted = tree.findall(".//{*}TextLine")[3]
    deleted.getparent().remove(deleted)
    etree.strip_attributes(tree, "production")
    tree.write(first)
    second = run(ClassifyProcessor, workspace, "CLS", "AGAIN")
    assert [line.id for line in layout_in(second).lines()] == [line.id for line in layout_in(first).lines()]
    assert etree.parse(second).xpath("count(//*[local-name()='TextLine'][not(@production)])") == 0


def test_overwrite_segments_and_split_mixed(tmp_path):
    sample = draw_page()
    old_line = f'<TextLine id="old">{coords(100, 100, 300, 150)}</TextLine>'
    xml = page_xml(f'<TextRegion id="all">{coords(50, 50, 1250, 1350)}{old_line}</TextRegion>', (1300, 1400))
    path = classify(tmp_path, sample.image, xml, overwrite_segments=True, split_mixed=True)
    layout = layout_in(path)
    assert problems(path) == []
    assert all("hwsep_line" in line.id for line in layout.lines())
    assert layout.regions[0].id == "all" and len(layout.regions) >= 3
    assert all(line.label.route == region.label.route for region in layout.regions for line in region.lines)


def test_a_region_without_writing_is_other(tmp_path):
    xml = page_xml(f'<TextRegion id="r">{coords(10, 10, 200, 100)}</TextRegion>')
    [region] = read_page(classify(tmp_path, BLANK, xml)).Page.TextRegion
    assert (region.production, region.TextLine) == ("other", [])


def test_earlier_cropping_and_deskewing(tmp_path):
    def skewed(pixels, ground=0):
        matrix = cv2.getRotationMatrix2D((650, 700), 20, 1) + [(0, 0, 300), (0, 0, 250)]
        return cv2.warpAffine(pixels, matrix, (1900, 1900), borderValue=ground)

    sheet = cv2.findNonZero(skewed(np.ones(draw_page().image.shape[:2], np.uint8)))
    corners = cv2.boxPoints(cv2.minAreaRect(sheet))
    body = '<AlternativeImage filename="unused.png" comments="cropped,binarized,deskewed"/>'
    body += f'<Border><Coords points="{to_points(corners)}"/></Border>'
    path = classify(tmp_path, skewed(draw_page().image), page_xml(body, (1900, 1900), 'orientation="20"'))
    assert problems(path) == [] and ink_right(path, skewed) > 0.8


def test_a_dewarped_image_is_what_coordinates_refer_to(tmp_path):
    sample = draw_page()
    Image.fromarray(sample.image).save(tmp_path / "flat.png", compress_level=1)
    body = f'<AlternativeImage filename="flat.png" comments="dewarped"/><Border>{coords(20, 20, 1290, 1390)}</Border>'
    assert ink_right(classify(tmp_path, np.full_like(sample.image, 240), page_xml(body, (1300, 1400)))) > 0.85


@pytest.mark.parametrize("annotated", [None, "as stored", "as shown"])
def test_exif_rotation_shifts_no_coordinates(tmp_path, annotated):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(draw_page().image)).save(tmp_path / "photo.jpg", exif=exif, quality=95)
    xml = annotated and page_xml(size=(1400, 1300) if annotated == "as stored" else (1300, 1400))
    path = classify(tmp_path / "workspace", tmp_path / "photo.jpg", xml)
    assert ink_right(path, np.copy if annotated == "as shown" else lambda mask: np.rot90(mask).copy()) > 0.85
    assert read_page(path).Page.orientation == (None if annotated == "as shown" else 90)


@pytest.mark.parametrize("mode", ["12 in 16 bits", "transparent"])
def test_images_that_core_would_spoil(tmp_path, mode):
    grey = cv2.cvtColor(draw_page().image, cv2.COLOR_RGB2GRAY)
    image = grey.astype(np.uint16) * 16 if mode == "12 in 16 bits" else np.dstack([grey * 0] * 3 + [255 - grey])
    assert ink_right(classify(tmp_path, image, layout_xml(draw_page().layout))) > 0.85


def test_further_pages_of_a_tiff_get_a_warning(tmp_path):
    Image.fromarray(BLANK).save(tmp_path / "two.tif", save_all=True, append_images=[Image.fromarray(BLANK)])
    workspace = make_workspace(tmp_path / "workspace", [(tmp_path / "two.tif", None)])
    result = run_cli(workspace, CLASSIFY, "-I", "IMG", "-O", "CLS")
    assert result.returncode == 0 and "IMG_0001.tif holds 2 pages, but only the first is read" in result.stderr


@pytest.mark.parametrize(
    ("size", "parameter", "message"),
    [
        ((800, 600), {}, "IMG_0001.png: the image has 400 x 300 pixels, but .* declares a size of 800 x 600"),
        ((400, 300), {"model": "absent.npz"}, "absent.npz: no such model file.*default.npz"),
        ((400, 300), {"model": __file__}, "test_classify_processor.py"),
        ((400, 300), {"vote": "loud"}, "vote is 'loud', but must be one of: .*majority"),
    ],
)
def test_refusals(tmp_path, size, parameter, message):
    with pytest.raises(InputError, match=message):
        classify(tmp_path, BLANK, page_xml(size=size), **parameter)


def test_a_missing_or_damaged_image_costs_one_line(tmp_path):
    workspace = make_workspace(tmp_path, [(BLANK, page_xml())] * 3)
    (tmp_path / "IMG/IMG_0001.png").unlink()
    (tmp_path / "IMG/IMG_0002.png").write_bytes((tmp_path / "IMG/IMG_0003.png").read_bytes()[:200])
    log = run_cli(workspace, CLASSIFY, "-I", "SEG", "-O", "CLS", OCRD_MAX_MISSING_OUTPUTS="0.7").stderr
    assert "Traceback" not in log and output(workspace, "CLS", 3).exists()
    assert log.count("IMG_0001.png: No such file") == log.count("IMG_0002.png: cannot be read") == 1


def outlines(tag, children=None):
    number = st.integers(-40, 340) | st.sampled_from([0, 0.5, 299, 10**12])
    points = st.lists(st.tuples(number, number), max_size=6).map(lambda xys: " ".join(f"{x},{y}" for x, y in xys))
    inner = st.just([]) if children is None else st.lists(children, max_size=2)
    return st.tuples(points, inner).map(lambda p: f'<{tag} id="@"><Coords points="{p[0]}"/>{"".join(p[1])}</{tag}>')


REGIONS = outlines("TextRegion", outlines("TextLine", outlines("Word")) | outlines("TextRegion"))


@settings(max_examples=20, phases=[Phase.generate])
@given(
    regions=st.lists(REGIONS, max_size=3),
    size=st.tuples(st.integers(1, 300), st.integers(1, 300)) | st.just((300, 300)),
    top=st.sampled_from([None, 100, 500, 900]),
    orientation=st.sampled_from([0, 0, 3, 90, -135]),
    split_mixed=st.booleans(),
)
def test_any_polygons_on_any_small_image(tmp_path_factory, regions, size, top, orientation, split_mixed):
    noise = np.random.default_rng(0).integers(0, 256, size[::-1], np.uint8)
    image = noise if top is None else draw_page().image[top : top + size[1], 200 : 200 + size[0]]
    first, *rest = "".join(regions).split("@")
    body = first + "".join(f"s{number}{part}" for number, part in enumerate(rest))
    xml = page_xml(body, size, f'orientation="{orientation}"')
    path = classify(tmp_path_factory.mktemp("any"), image, xml, output_level="word", split_mixed=split_mixed)
    segments = {segment.id: segment for segment in text_segments(read_page(path, quiet=True).Page)}
    assert all("hwsep {class:" in segments[f"s{number}"].custom for number in range(len(rest)))
    assert problems(path, coordinates=False) == []
    assert [problem for problem in problems(path) if "hwsep_line" in problem or "hwsep_word" in problem] == []
