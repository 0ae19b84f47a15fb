"""Finding labelled pages in folders and workspaces."""

import json
import pickle

import numpy as np
import pytest
from PIL import Image
from workspaces import coords, make_workspace, page_xml

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HANDWRITTEN, PRINTED
from ocrd_hwsep.training.corpus import credits, find_sources

PAPER = np.full((300, 400), 230, np.uint8)
HAND = 'production="handwritten-printscript"'
ALTO = """<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><MeasurementUnit>pixel</MeasurementUnit>
<sourceImageInformation><fileName>C:\\scans\\scan.png</fileName></sourceImageInformation></Description>
<Tags><OtherTag ID="LT1" LABEL="Handwritten"/><OtherTag ID="LT2" LABEL="DefaultLine:print"/></Tags>
<Layout><Page WIDTH="400" HEIGHT="300"><PrintSpace><TextBlock ID="eSc_dummyblock_">
<TextLine ID="a" TAGREFS="LT1"><Shape><Polygon POINTS="10 10 200 10 200 40 10 40"/></Shape></TextLine>
<TextLine ID="b" TAGREFS="LT2" HPOS="10.0" VPOS="60" WIDTH="190" HEIGHT="30"><String CONTENT="é"/></TextLine>
</TextBlock></PrintSpace></Page></Layout></alto>"""


def two_lines(region="", first="", second=""):
    lines = f'<TextLine id="a" {first}>{coords(10, 10, 200, 40)}</TextLine>'
    lines += f'<TextLine id="b" {second}>{coords(10, 60, 200, 90)}</TextLine>'
    return page_xml(f'<TextRegion id="r" {region}>{coords(5, 5, 300, 200)}{lines}</TextRegion>')


def save(folder, xml, name="scan.xml"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(xml.encode() if isinstance(xml, str) else xml)
    Image.fromarray(PAPER).save(folder / "scan.png")


def truth_of(path, **options):
    """The truth in the first line, in the second, and outside both."""
    [source] = find_sources([path], **options)
    return pickle.loads(pickle.dumps(source)).load().truth[[20, 70, 150], 100].tolist()


@pytest.mark.parametrize(
    ("xml", "first", "second"),
    [
        (two_lines("", HAND, 'production="printed"'), 1 << HANDWRITTEN, 1 << PRINTED),
        (two_lines("", 'custom="structure {type:Handwritten;}"', 'custom="structure {type:x;}"'), 1 << HANDWRITTEN, 0),
        (two_lines(HAND, 'production="printed"', ""), 1 << PRINTED, 1 << HANDWRITTEN),
        (two_lines(HAND), 1 << HANDWRITTEN, 1 << HANDWRITTEN),
        (ALTO, 1 << HANDWRITTEN, 1 << PRINTED),
        (ALTO.replace("\n", "\r\n").encode("utf-16"), 1 << HANDWRITTEN, 1 << PRINTED),
        (ALTO.encode("latin-1"), 1 << HANDWRITTEN, 1 << PRINTED),
    ],
    ids=["production", "structure", "inherited", "labelled region", "alto", "alto utf-16", "alto latin-1"],
)
def test_labels(tmp_path, xml, first, second):
    save(tmp_path, xml, "page/other.xml")
    assert truth_of(tmp_path) == [first, second, 0]


def test_alto_in_millimetres_is_scaled_to_the_image(tmp_path):
    save(tmp_path, ALTO.replace(">pixel<", ">mm10<").replace('"400" HEIGHT="300"', '"200" HEIGHT="150"'))
    assert truth_of(tmp_path) == [1 << HANDWRITTEN, 1 << HANDWRITTEN, 1 << PRINTED]


def test_collections_are_folders_with_their_credit(tmp_path):
    for name in ("a/letters", "b/letters", "forms"):
        save(tmp_path / name, two_lines(HAND))
    (tmp_path / "forms/source.json").write_text(json.dumps({"licence": "CC0", "credit": "the archive"}), "utf-16")
    sources = find_sources([tmp_path, tmp_path / "forms"])
    assert [source.collection for source in sources] == ["a/letters", "b/letters", "forms"]
    assert credits(sources)["forms"] == {"licence": "CC0", "credit": "the archive"}
    assert credits(sources)["a/letters"] == {"licence": "", "credit": ""}
    before = sources[2].key
    save(tmp_path / "forms", two_lines(HAND, HAND))
    assert sources[2].key != before


def test_a_workspace_gives_the_labels_of_people_before_ours(tmp_path):
    workspace = make_workspace(tmp_path, [(PAPER, two_lines(HAND))])
    ours = two_lines('production="printed" custom="hwsep {class:printed; conf:0.9;}"')
    file = {"file_id": "CLS_1", "page_id": "P_0001", "mimetype": "application/vnd.prima.page+xml"}
    workspace.add_file("CLS", **file, local_filename="CLS/1.xml", content=ours.replace("scan.png", "IMG/IMG_0001.png"))
    workspace.save_mets()
    assert truth_of(tmp_path)[0] == truth_of(tmp_path / "mets.xml")[0] == 1 << HANDWRITTEN
    assert truth_of(tmp_path, file_grp="CLS")[0] == 1 << PRINTED


def test_unusable_pages_are_named_and_left_out(tmp_path, caplog):
    save(tmp_path, two_lines(HAND))
    (tmp_path / "cut.xml").write_text(two_lines(HAND)[:300])
    (tmp_path / "alone.xml").write_text(two_lines(HAND).replace("scan.png", "gone.png"))
    assert [source.annotation.name for source in find_sources([tmp_path])] == ["scan.xml"]
    assert "cut.xml: not well-formed" in caplog.text and "'gone.png' was not found" in caplog.text


def test_a_path_without_labels_is_refused(tmp_path):
    save(tmp_path, two_lines())
    with pytest.raises(InputError, match="no labelled PAGE or ALTO.*@production"):
        find_sources([tmp_path])
    with pytest.raises(InputError, match="absent: no such file"):
        find_sources([tmp_path / "absent"])
