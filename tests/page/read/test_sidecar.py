import re

import pytest
from alto_pages import alto_xml
from PIL import Image
from workspaces import page_xml, problems

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.read.sidecar import page_beside
from ocrd_hwsep.page.regions import text_regions, text_segments
from ocrd_hwsep.page.text import text_of

SCAN = Image.new("L", (400, 300))


@pytest.fixture
def beside(tmp_path):
    def read(*documents, image=SCAN):
        paths = [tmp_path / f"{number}.xml" for number in range(len(documents))]
        for path, xml in zip(paths, documents):
            path.write_text(xml, encoding="utf-8")
        found = page_beside(tmp_path / "scan.png", image, paths)
        return found and found[0]

    return read


def segments(pcgts):
    return {segment.id: segment for segment in text_segments(pcgts.Page)}


@pytest.mark.parametrize("version", [2, 3, 4])
@pytest.mark.parametrize(("unit", "scale"), [("pixel", 1), ("pixel", 2.5), ("mm10", 254 / 300), ("inch1200", 4)])
def test_alto_keeps_its_ids_text_and_outlines(beside, tmp_path, caplog, version, unit, scale):
    pcgts = beside(alto_xml(version, unit, scale))
    found = segments(pcgts)
    assert {name: text_of(segment) for name, segment in found.items()} == {
        "note": "a <b> & é",
        "remark": "a <b> & é",
        "body": "Dear neigh-\nbour",
        "first": "Dear neigh-",
        "w1": "Dear",
        "w2": "neigh-",
        "alto_TextLine1": "bour",
        "w3": "bour",
        "cell": "",
    }
    assert found["w2"].Coords.points == "130,60 290,60 290,90 130,90"
    assert found["remark"].Coords.points == "300,10 390,10 390,50 300,50"
    assert [found[name].Baseline.points for name in ("remark", "first")] == ["300,40 390,42", "10,84 290,84"]
    write_page(pcgts, tmp_path / "page.xml")
    assert not problems(tmp_path / "page.xml") and not caplog.text


def test_alto_keeps_its_types_directions_and_other_blocks(beside):
    pcgts = beside(alto_xml())
    page, found = pcgts.Page, segments(pcgts)
    assert [found[name].custom for name in ("note", "remark", "w1")] == [
        r"structure {type:Margin\u0020note;}",
        "structure {type:Handwritten;}",
        None,
    ]
    assert (found["note"].orientation, found["remark"].readingDirection) == (-90, "right-to-left")
    assert found["w1"].TextEquiv[0].conf == 0.75
    assert [region.id for region in (*page.ImageRegion, *page.SeparatorRegion)] == ["plate", "rule"]
    assert page.TableRegion[0].TextRegion == [found["cell"]]
    assert reading_order(page) == ["note", "body", "cell"]
    assert page.ReadingOrder.OrderedGroup.OrderedGroupIndexed[0].id == "article"


def test_a_stated_reading_order_comes_first(beside):
    references = '<ElementRef ID="a" REF="cell"/><ElementRef ID="b" REF="body"/>'
    order = f'<ReadingOrder><OrderedGroup ID="o">{references}</OrderedGroup></ReadingOrder>'
    pcgts = beside(alto_xml().replace("<Layout>", order + "<Layout>"))
    assert [region.id for region in text_regions(pcgts.Page)] == ["cell", "body", "note"]


def test_without_a_size_of_the_page_the_resolution_counts(beside):
    xml = re.sub('<Page ID="sheet"[^>]*>', "<Page>", alto_xml(2, "inch1200", 4))
    with pytest.raises(InputError, match="0.xml: lengths in inch1200 need"):
        beside(xml)
    image = SCAN.copy()
    image.info["dpi"] = 300, 300
    assert segments(beside(xml, image=image))["w2"].Coords.points == "130,60 290,60 290,90 130,90"


def test_a_page_of_another_shape_is_refused_unless_exif_turns_the_image(beside):
    photo = Image.new("L", (300, 400))
    with pytest.raises(InputError, match="0.xml: a page of 400 x 300 .* 300 x 400 pixels"):
        beside(alto_xml(), image=photo)
    photo.getexif()[0x0112] = 6
    assert beside(alto_xml(), image=photo).Page.imageWidth == 400


def test_page_wins_over_alto_and_a_namesake_keeps_its_own(beside, tmp_path):
    assert not text_regions(beside(alto_xml(), page_xml()).Page)
    (tmp_path / "scan.jpg").touch()
    assert beside(alto_xml().replace("scan.png", "scan.jpg"), "<metadata/>") is None
