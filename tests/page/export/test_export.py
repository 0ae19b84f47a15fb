import csv
import json
import shutil
from zipfile import ZipFile

import numpy as np
import pytest
from lxml import etree
from marked import marked_page, marked_xml
from PIL import Image
from scans import hwsep
from workspaces import coords, make_workspace, page_xml

from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page.export.alto import to_alto
from ocrd_hwsep.page.export.text import to_text
from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.read.alto import read_alto
from ocrd_hwsep.page.read.document import build_page

SAMPLE = marked_page()
HOSTILE = '=1+1 <b>&amp;"ü'
TEXT = {line.id: SAMPLE.text.get(line.id, "") for line in SAMPLE.layout.lines()} | {"fields_l2": HOSTILE}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    blank = np.full((300, 400), 240, np.uint8)
    mets = make_workspace(folder, [(SAMPLE.image, marked_xml(SAMPLE, text=TEXT)), (blank, page_xml())])
    mets.mets.get_physical_pages(return_divs=True)[0].set("LABEL", f"@{HOSTILE}/..")
    mets.save_mets()
    return folder


def export(workspace, form, folder, **options):
    assert export_pages(workspace, None, form, Export(folder, **options), 1)[2] == []
    return sorted(path.name for path in folder.iterdir())


def page_of(body, **options):
    return build_page(etree.fromstring(page_xml(body, **options).encode()), "page").Page


def segment(tag, name, production, text=None, inside="", more=""):
    label = f'production="{production}"' if production else ""
    equiv = "" if text is None else f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"
    return f'<{tag} id="{name}" {label} {more}>{coords(0, 0, 99, 99)}{inside}{equiv}</{tag}>'


WORDS = segment("Word", "w1", "printed", "Name:") + segment("Word", "w2", "handwritten-cursive", "Thrift")
ODD = (
    segment("TextRegion", "a", "printed", inside=segment("TextLine", "l1", "printed", "Name: Thrift", WORDS))
    + segment("TextRegion", "b", "handwritten-cursive", "two\nrows", more='orientation="-90"')
    + segment("TextRegion", "c", "handwritten-cursive", inside=segment("TextLine", "l2", None))
    + segment("TextRegion", "d", "other", inside=segment("TextLine", "l3", "other", "~~"))
    + segment("TextRegion", "e", "printed")
    + segment("ImageRegion", "f", None)
)


def test_alto_holds_outlines_classes_text_and_marks(workspace, tmp_path):
    assert export(workspace, "alto", tmp_path) == ["SEG_0001.alto.xml", "SEG_0002.alto.xml"]
    root = etree.parse(tmp_path / "SEG_0001.alto.xml").getroot()
    assert root.nsmap[None] == "http://www.loc.gov/standards/alto/ns-v4#"
    layout = read_alto(root, "alto")

    def facts(line):
        return line.id, line.label, line.polygon.tolist(), line.baseline.tolist()

    assert list(map(facts, layout.lines())) == list(map(facts, SAMPLE.layout.lines()))
    assert [region.label for region in layout.regions] == [region.label for region in SAMPLE.layout.regions]
    assert [string.get("CONTENT") for string in root.iter("{*}String")] == list(TEXT.values())
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.iter("{*}OtherTag")}
    assert [labels[mark.get("TAGREFS")] for mark in root.iter("{*}GraphicalElement")] == ["stamp", "signature"]


def test_alto_of_words_turned_regions_and_regions_without_lines():
    root = etree.fromstring(to_alto(page_of(ODD), "a\x01<b>.png", 7))
    assert root.findtext(".//{*}fileName") == "a\ufffd<b>.png"
    lines = [
        (line.get("TAGREFS"), [each.get("CONTENT") for each in line.iter("{*}String")])
        for line in root.iter("{*}TextLine")
    ]
    hand = "hwsep_tag_handwritten"
    assert lines == [
        ("hwsep_tag_printed", ["Name:", "Thrift"]),
        *((hand, [text]) for text in ("two", "rows", "")),
        ("hwsep_tag_noise", ["~~"]),
    ]
    assert root.find(".//*[@ID='w2']").get("TAGREFS") == hand
    assert (root.find(".//*[@ID='b']").get("ROTATION"), root.find(".//{*}Illustration").get("ID")) == ("270", "f")


def test_text_marks_the_handwriting(workspace, tmp_path):
    assert (
        hwsep("export", workspace, "--format", "text", "-o", tmp_path).stdout == f"SEG, 2 pages as text: {tmp_path}\n"
    )
    text = (tmp_path / "SEG_0001.txt").read_text(encoding="utf-8")
    assert text.startswith("Record of a Botanical Specimen\n\nCollectors are")
    assert f"\n\nCommon name:\n[handwritten: {HOSTILE}]\nPlace found:\n" in text
    assert text.endswith("instead.\n\n[handwritten, not read]\n\n[stamp]\n[signature]\n")
    assert (tmp_path / "SEG_0002.txt").read_text() == ""
    assert to_text(page_of(ODD)).split("\n\n") == [
        "Name: [handwritten: Thrift]",
        "[handwritten: two]\n[handwritten: rows]",
        "[handwritten, not read]",
        "[printed, not read]\n",
    ]


def test_crops_come_with_a_table_in_which_text_stays_text(workspace, tmp_path):
    (tmp_path / "SEG_0001.8.png").touch()  # of a find that has since been struck out
    assert export(workspace, "crops", tmp_path) == [*(f"SEG_0001.{number}.png" for number in range(1, 8)), "finds.csv"]
    with open(tmp_path / "finds.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["kind"] for row in rows] == ["note"] * 5 + ["stamp", "signature"]
    assert (rows[0]["page"], rows[0]["text"]) == (f"'@{HOSTILE}/..", f"'{HOSTILE}")
    assert rows[4]["text"].startswith("About thirty plants grow below the weir, most of them")
    outline = SAMPLE.layout.marks[0].polygon
    assert (rows[5]["confidence"], rows[5]["outline"]) == ("0.93", to_points(outline))
    (left, top), (right, bottom) = outline[0] - 10, outline[2] + 11
    assert np.array_equal(Image.open(tmp_path / rows[5]["file"]), SAMPLE.image[top:bottom, left:right])


def annotations(workspace, folder, **options):
    export(workspace, "annotations", folder, **options)
    return json.loads((folder / "SEG_0001.annotations.json").read_bytes())


def test_annotations_place_each_find_on_the_target(workspace, tmp_path):
    options = {"target": "https://example.org/{id}/c{number:03d}", "base_url": "https://example.org/notes/"}
    page = annotations(workspace, tmp_path, **options)
    assert (page["@context"], page["type"]) == ("http://iiif.io/api/presentation/3/context.json", "AnnotationPage")
    assert page["id"] == "https://example.org/notes/SEG_0001.annotations.json"
    assert len({item["id"] for item in page["items"]}) == 7
    assert {item["target"]["source"] for item in page["items"]} == {"https://example.org/P_0001/c001"}
    assert [item["body"][-1]["value"] for item in page["items"]] == ["handwritten"] * 5 + ["stamp", "signature"]
    assert page["items"][0]["body"][0].items() >= {"format": "text/plain", "value": HOSTILE}.items()
    (left, top), (right, bottom) = SAMPLE.layout.marks[0].polygon[[0, 2]]
    assert page["items"][5]["target"]["selector"][0]["value"] == f"xywh={left},{top},{right - left},{bottom - top}"
    with pytest.raises(InputError, match="may hold only"):
        annotations(workspace, tmp_path, target="https://example.org/{page}")


@pytest.mark.parametrize(
    ("old", "new", "target"),
    [
        ("", "", None),
        (
            ' ID="P_0001"',
            ' ID="P_0001" CONTENTIDS="urn:x https://example.org/canvas/1"',
            "https://example.org/canvas/1",
        ),
        (
            '"IMG/IMG_0001.png"/>',
            '"IMG/IMG_0001.png"/><mets:FLocat LOCTYPE="URL" xlink:href="https://example.org/1.png"/>',
            "https://example.org/1.png",
        ),
    ],
)
def test_the_target_comes_from_the_mets(workspace, tmp_path, old, new, target):
    folder = shutil.copytree(workspace, tmp_path / "book")
    mets = etree.tostring(etree.parse(folder / "mets.xml"), method="c14n").decode()
    mets = mets.replace("></mets:FLocat>", "/>")
    assert old in mets
    (folder / "mets.xml").write_text(mets.replace(old, new), encoding="utf-8")
    source = annotations(folder, tmp_path / "out")["items"][0]["target"]["source"]
    assert source == (target or (folder / "IMG" / "IMG_0001.png").as_uri())


@pytest.mark.parametrize("form", ["crops", "escriptorium"])
def test_a_bad_page_is_named_and_the_others_are_written(workspace, tmp_path, form):
    folder = shutil.copytree(workspace, tmp_path / "book")
    (folder / "IMG" / "IMG_0002.png").unlink()
    _, place, [failure] = export_pages(folder, "SEG", form, Export(tmp_path / "out"), 1)
    assert "SEG_0002.xml: its image 'IMG/IMG_0002.png' was not found" in failure
    if form == "crops":
        assert len((place / "finds.csv").read_bytes().splitlines()) == 8
    else:
        assert (place.name, ZipFile(place).namelist()) == ("SEG.zip", ["SEG_0001.png", "SEG_0001.xml"])
