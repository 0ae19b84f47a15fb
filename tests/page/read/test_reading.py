"""Foreign and damaged PAGE comes out valid, with every segment and text."""

import codecs
import resource
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from workspaces import METADATA, coords, page_xml, problems

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page import custom, xmlfile
from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import read_layout, text_regions

TEXT = "<TextEquiv><Unicode>Grüße &amp; café</Unicode></TextEquiv>"
BOX = coords(10, 10, 200, 100)
LINE = f'<TextLine id="l">{coords(20, 20, 180, 50)}{TEXT}</TextLine>'
CLEAN = page_xml(f'<TextRegion id="r">{BOX}{LINE}</TextRegion>')


@pytest.fixture
def reread(tmp_path):
    """Read a document, write it, validate that, and return it as read again."""

    def reread(xml):
        path = tmp_path / "page.xml"
        path.write_bytes(xml.encode() if isinstance(xml, str) else xml)
        write_page(read_page(path), path)
        assert problems(path, coordinates=False) == []
        return read_page(path, quiet=True)

    return reread


def set_aside(element):
    return {each.name: each.value for each in element.UserDefined.UserAttribute}


def only_line(pcgts):
    [line] = [line for region in text_regions(pcgts.Page) for line in region.TextLine]
    assert line.TextEquiv[0].Unicode == "Grüße & café"
    return line


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("UTF-8", "UTF-16").encode("utf-16"),
        CLEAN.replace("UTF-8", "UTF-16").encode(),
        CLEAN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        CLEAN.replace("UTF-8", "ISO-8859-1").encode(),
        CLEAN.encode("latin-1"),
        CLEAN.encode().replace("é".encode(), b"\xe9"),
        CLEAN.replace("\n", "\r\n").encode(),
        b"\n " + CLEAN.replace("\n", "\r").encode() + b"\x1a",
        CLEAN.replace("<Page", "<!-- note --><?tool x?><Page").encode(),
        CLEAN.replace("<PcGts", '<!DOCTYPE PcGts SYSTEM "absent.dtd"><PcGts').encode(),
    ],
    ids=range(13),
)
def test_the_encoding_makes_no_difference(reread, data):
    assert only_line(reread(data)).Coords.points == "20,20 180,20 180,50 20,50"


def test_clean_page_needs_no_warning(reread, caplog):
    reread(CLEAN)
    assert not caplog.records


def test_transkribus_table_keeps_cells_lines_and_metadata(reread):
    cell = f'<TableCell id="c" row="1" col="2" rowSpan="1" leftBorderVisible="true">{BOX}{LINE}'
    cell += "<CornerPts>0 1 2 3</CornerPts></TableCell>"
    xml = page_xml(f'<TableRegion id="t">{BOX}{cell}</TableRegion>').replace("2019-07-15", "2013-07-15")
    pcgts = reread(
        xml.replace(
            "</Metadata>", '<TranskribusMetadata docId="7"><Property key="k"/></TranskribusMetadata></Metadata>'
        )
    )
    [cell] = pcgts.Page.TableRegion[0].TextRegion
    role = cell.Roles.TableCellRole
    assert (cell.id, role.rowIndex, role.columnIndex, only_line(pcgts).id) == ("c", 1, 2, "l")
    assert set_aside(cell) == {"TextRegion/@leftBorderVisible": "true", "CornerPts": "0 1 2 3"}
    assert set_aside(pcgts.Metadata) == {"TranskribusMetadata/@docId": "7", "TranskribusMetadata/Property/@key": "k"}


def test_page_2010_with_point_elements(reread):
    points = '<Coords><Point x="1" y="2"/><Point x="90" y="2"/><Point x="90" y="40"/></Coords>'
    body = f'<TextRegion id="r" primaryScript="Latin" fontSize="9">{points}'
    body += f'<TextLine id="l">{points}{TEXT}</TextLine></TextRegion>'
    pcgts = reread(page_xml(f'<FrameRegion id="f">{points}{body}</FrameRegion>').replace("2019-07-15", "2010-03-19"))
    [region] = text_regions(pcgts.Page)
    assert only_line(pcgts).Coords.points == "1,2 90,2 90,40"
    assert (region.primaryScript, set_aside(region)) == ("Latn - Latin", {"TextRegion/@fontSize": "9"})


def test_relations_of_2013(reread):
    relation = (
        '<Relations><Relation type="link"><RegionRef regionRef="r"/><RegionRef regionRef="s"/></Relation></Relations>'
    )
    body = f'{relation}<TextRegion id="r">{BOX}</TextRegion><TextRegion id="s">{BOX}</TextRegion>'
    [relation] = reread(page_xml(body).replace("2019-07-15", "2013-07-15")).Page.Relations.Relation
    assert (relation.SourceRegionRef.regionRef, relation.TargetRegionRef.regionRef) == ("r", "s")


def test_region_without_coords_gets_the_box_of_its_lines(reread, caplog):
    pcgts = reread(page_xml(f'<TextRegion id="eSc_dummyblock_">{LINE}</TextRegion>'))
    assert pcgts.Page.TextRegion[0].Coords.points == "20,20 180,20 180,50 20,50"
    assert "eSc_dummyblock_ has no outline" in caplog.text


def test_line_with_only_a_baseline_gets_a_band(reread):
    line = f'<TextLine id="l"><Baseline points="20,100 300,100"/>{TEXT}</TextLine>'
    pcgts = reread(page_xml(f'<TextRegion id="r">{BOX}{line}</TextRegion>', size=(1200, 900)))
    assert only_line(pcgts).Coords.points == "20,85 300,85 300,105 20,105"


@pytest.mark.parametrize(
    ("points", "repaired", "warning"),
    [
        ("20,20  80,20\n80,50 20,50 ", "20,20 80,20 80,50 20,50", ""),
        ("20 20 80 20 80 50 20 50", "20,20 80,20 80,50 20,50", ""),
        ("20.4,19.6 80.0,20 8e1,50 20,50", "20,20 80,20 80,50 20,50", ""),
        ("-5,-5 80,-5 80,50 -5,50", "0,0 80,0 80,50 0,50", "l has negative"),
        ("20,20 80,50 80,20 20,50", "20,20 80,50 80,20 20,50", "l has an outline that crosses"),
        ("900,20 980,20 980,50 900,50", "900,20 980,20 980,50 900,50", "l lies outside the page"),
        ("20,20 80,20 50,20", "20,20 80,20 80,22 20,22", "l has an outline without area"),
        ("20,20 80,50", "20,20 80,20 80,50 20,50", "l has an outline without area"),
        ("20,20", "20,20 22,20 22,22 20,22", "l has an outline without area"),
        ("", "10,10 12,10 12,12 10,12", "l has no outline"),
        ("NaN,NaN", "10,10 12,10 12,12 10,12", "l has no outline"),
    ],
)
def test_odd_coordinates(reread, caplog, points, repaired, warning):
    assert only_line(reread(CLEAN.replace("20,20 180,20 180,50 20,50", points))).Coords.points == repaired
    assert warning in caplog.text and len(caplog.records) == bool(warning)


def test_bad_ids_are_replaced_and_references_follow(reread, caplog):
    references = "".join(f'<RegionRefIndexed regionRef="{name}"/>' for name in ("7 a", "gone", "r"))
    regions = "".join(f"<TextRegion {name}>{BOX}</TextRegion>" for name in ('id="r"', 'id="r"', 'id="7 a"', ""))
    page = reread(
        page_xml(f'<ReadingOrder><OrderedGroup id="o">{references}</OrderedGroup></ReadingOrder>{regions}')
    ).Page
    assert [region.id for region in text_regions(page)] == ["id_7a", "r", "r_2", "TextRegion"]
    assert "r is used twice; now r_2" in caplog.text and "gone leads nowhere" in caplog.text


@pytest.mark.parametrize("holder", ["ImageRegion", "TableRegion", "NewsRegion", "Block"])
def test_lines_outside_a_text_region_get_one(reread, holder):
    assert only_line(reread(page_xml(f'<{holder} id="h">{BOX}{LINE}</{holder}>'))).id == "l"


def test_invalid_values_and_order(reread, caplog):
    region = f'<TextRegion id="r" type="letter" orientation="1,5">{TEXT}{LINE}{BOX}</TextRegion>'
    xml = (
        page_xml(region)
        .replace("2020-01-01T00:00:00</Cr", "yesterday</Cr")
        .replace("<TextEquiv>", '<TextEquiv conf="97">')
    )
    pcgts = reread(xml)
    assert set_aside(pcgts.Page.TextRegion[0]) == {
        "TextRegion/@type": "letter",
        "TextRegion/@orientation": "1,5",
        "TextEquiv/@conf": "97",
    }
    assert set_aside(only_line(pcgts)) == {"TextEquiv/@conf": "97"}
    assert set_aside(pcgts.Metadata) == {"Created": "yesterday"}
    assert "r has an invalid type='letter'" in caplog.text


def test_incomplete_elements_and_numbers_that_are_none(reread, caplog):
    ends = '<SourceRegionRef regionRef="id_"/><TargetRegionRef regionRef="gone"/>'
    role = '<Roles><TableCellRole rowIndex="3"/></Roles>'
    body = f'<Relations><Relation id="j">{ends}</Relation></Relations>'
    page = reread(
        page_xml(f'{body}<TextRegion id="²" orientation="NaN">{coords(1, 1, 50, 50)}{role}</TextRegion>')
    ).Page
    [region] = page.TextRegion
    assert (region.id, region.orientation, page.Relations) == ("id_", None, None)
    assert set_aside(region) == {"TextRegion/@orientation": "nan", "TableCellRole/@rowIndex": "3"}
    assert "has an incomplete TableCellRole" in caplog.text


def test_empty_containers(reread):
    order = '<ReadingOrder><OrderedGroup id="o"><UnorderedGroupIndexed id="u" index="0"/></OrderedGroup></ReadingOrder>'
    only_line(reread(CLEAN.replace("<TextRegion", f"{order}<Layers/><Relations/><UserDefined/><TextRegion")))


def test_no_metadata_and_no_namespace(reread):
    only_line(reread(CLEAN.replace(METADATA, "").replace("xmlns=", "other=")))


@pytest.mark.parametrize("text", ["a\rb", " <b> ", "<![CDATA[a<b]]>", "\u202bשלום\u202c", "]]>"])
def test_text_stays_as_it_is(reread, text):
    escaped = "".join(f"&#{ord(character)};" for character in text)
    pcgts = reread(CLEAN.replace("Grüße &amp; café", escaped))
    assert pcgts.Page.TextRegion[0].TextLine[0].TextEquiv[0].Unicode == text


def test_labels_are_read_back(reread):
    ours = "hwsep {class:printed; conf:0.75; hand:0.20; mixed:true;}"
    line = LINE.replace('id="l"', 'id="l" custom="structure {type:Handwriting;}"')
    page = reread(page_xml(f'<TextRegion id="r" production="printed" custom="{ours}">{BOX}{line}</TextRegion>')).Page
    [region] = read_layout(page).regions
    assert (region.label.kind, region.label.confidence, region.hand, region.mixed) == ("printed", 0.75, 0.2, True)
    assert region.lines[0].label.kind == "handwritten"


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ("", "empty"),
        (CLEAN[:400], "not well-formed"),
        ("<alto/>", "root element is <alto>"),
        ("<PcGts/>", "one Page element"),
        ("<a>" * 65 + "</a>" * 65, "deeper than the limit of 64"),
        ("<a>" * 5000 + "</a>" * 5000, "deeper than the limit of 64"),
        ('<!DOCTYPE a [<!ENTITY e "text">]><a b="&e;"/>', "entities"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a>', "entities"),
        ('<!DOCTYPE a SYSTEM "secret.txt"><a>&e;</a>', "entities"),
    ],
    ids=range(9),
)
def test_refusal_names_file_and_cause(tmp_path, xml, cause):
    (tmp_path / "secret.txt").write_text('<!ENTITY e "secret">')
    (tmp_path / "page.xml").write_text(xml)
    with pytest.raises(InputError, match=f"page.xml: .*{cause}"):
        read_page(tmp_path / "page.xml")


def test_huge_files_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    with open(tmp_path / "long.xml", "wb") as file:
        file.truncate(50 * xmlfile.MAX_BYTES)
    (tmp_path / "dense.xml").write_bytes(b"<a>" + b"<b/>" * 3 * xmlfile.MAX_TAGS + b"</a>")
    script = (
        "import sys; from ocrd_hwsep.page.xmlfile import *\n"
        "for path in sys.argv[1:]:\n try: parse_xml(path)\n except InputError as error: print(error)"
    )

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (600 << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    command = [sys.executable, "-c", script, "long.xml", "dense.xml"]
    env = {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, cwd=tmp_path, env=env, preexec_fn=cap, capture_output=True, text=True)
    assert result.stdout.splitlines() == [
        "long.xml: the file is above the limit of 100 MB for XML",
        "dense.xml: the file is above the limit of 2,000,000 XML tags",
    ]


@given(st.text(st.sampled_from("ab {}:;\\\n")), st.dictionaries(st.text(min_size=1), st.text(), max_size=3))
def test_custom_round_trips_beside_any_foreign_text(foreign, values):
    written = custom.put(foreign, "hwsep", values)
    assert custom.parse(written) == custom.parse(foreign) | {"hwsep": values}
    assert custom.remove(written, "hwsep") == foreign.strip()
    assert custom.put(written, "hwsep", values) == written


def test_custom_as_transkribus_writes_it():
    text = r"readingOrder {index:0;} person {offset:0; name:Anna\u0020Maria;}"
    assert custom.parse(text) == {"readingOrder": {"index": "0"}, "person": {"offset": "0", "name": "Anna Maria"}}


def test_what_xml_cannot_hold_stays_escaped_in_custom():
    entry = r"note {text:\ud800\u0000\uffff;}"
    assert custom.put("", "note", custom.parse(entry)["note"]) == entry
