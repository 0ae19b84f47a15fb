"""What a library's ALTO says before is still said after."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from lxml.builder import ElementMaker
from ocrd_models.ocrd_page import to_xml
from ocrd_validators import PageValidator
from workspaces import coords, page_xml

from ocrd_hwsep.page.export.alto import to_alto
from ocrd_hwsep.page.export.escriptorium import for_escriptorium
from ocrd_hwsep.page.export.text import to_text
from ocrd_hwsep.page.labels import set_label
from ocrd_hwsep.page.read.alto import alto_as_page
from ocrd_hwsep.page.read.document import build_page
from ocrd_hwsep.page.regions import text_segments

E = ElementMaker(namespace="http://www.loc.gov/standards/alto/ns-v3#")
TAGS = {"T1": "MainZone:column#1", "T2": "Heading <b> & {more};", "T3": "handwritten", "T4": "Anna"}
TEXT = st.sampled_from(["mill", "שלום", "עולם", "a<b>&", "é'\"", "1887", "<![CDATA[x]]>"])
REFS = st.lists(st.sampled_from(list(TAGS)), min_size=1, unique=True).map(" ".join)
SHARED = {"TAGREFS": REFS, "STYLEREFS": st.just("S1"), "LANG": st.sampled_from(["he", "de"])}
DIRECTED = SHARED | {"BASEDIRECTION": st.sampled_from(["ltr", "rtl"])}
DIVIDED = {"SUBS_TYPE": st.just("HypPart1"), "SUBS_CONTENT": TEXT, "WC": st.just("0.5"), "CC": st.just("0 9")}
STRINGS = st.fixed_dictionaries({"CONTENT": TEXT}, optional=SHARED | DIVIDED | {"ALTERNATIVE": TEXT})
LINES = st.tuples(
    st.fixed_dictionaries({}, optional=DIRECTED),
    st.lists(STRINGS, min_size=1, max_size=3),
    st.sampled_from([None, "-", "¬"]),
    st.booleans(),
)
BLOCKS = st.lists(st.tuples(st.fixed_dictionaries({}, optional=DIRECTED), st.lists(LINES, max_size=3)), max_size=2)


def box(*numbers):
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, numbers)))


def text_line(name, top, attributes, strings, hyphen, has_boxes):
    line = E.TextLine(attributes | box(0, top, 300, 30), ID=name)
    for number, string in enumerate(strings):
        own = {key: value for key, value in string.items() if key != "ALTERNATIVE"}
        own |= box(100 * number, top, 90, 30) if has_boxes else {}
        others = [E.ALTERNATIVE(string["ALTERNATIVE"])] if "ALTERNATIVE" in string else []
        line.extend([E.SP()] * bool(number) + [E.String(*others, own, ID=f"{name}s{number}")])
    line.extend([E.HYP(CONTENT=hyphen)] if hyphen else [])
    return line


def library_alto(blocks):
    space = E.PrintSpace()
    for number, (attributes, lines) in enumerate(blocks):
        rows = [text_line(f"b{number}l{n}", 100 * number + 30 * n, *line) for n, line in enumerate(lines)]
        space.append(E.TextBlock(*rows, attributes | box(0, 100 * number, 300, 90), ID=f"b{number}"))
    tags = [E("NamedEntityTag" if name == "T4" else "OtherTag", ID=name, LABEL=text) for name, text in TAGS.items()]
    return E.alto(
        E.Description(E.MeasurementUnit("pixel"), E.OCRProcessing(E.ocrProcessingStep(), ID="P1")),
        E.Styles(E.TextStyle(ID="S1", FONTSIZE="9")),
        E.Tags(*tags),
        E.Layout(E.Page(space, WIDTH="400", HEIGHT="300", PRINTED_IMG_NR="xii")),
    )


def through_page(alto):
    """Classified, written as PAGE, and read again."""
    pcgts = alto_as_page(alto, "alto", [(400, 300)])
    for segment in text_segments(pcgts.Page):
        set_label(segment, "printed", 0.9)
    xml = to_xml(pcgts).replace("<![CDATA[x]]>", "&lt;![CDATA[x]]&gt;")
    return build_page(etree.parse(io.BytesIO(xml.encode())).getroot(), "page")


def statements(alto):
    """Each element that says something, in order."""
    names = ("OCRProcessing", "TextStyle", "Page", "TextBlock", "TextLine", "String", "ALTERNATIVE", "HYP")
    found = alto.iter(*(f"{{*}}{name}" for name in names))
    return [(etree.QName(each).localname, dict(each.attrib), (each.text or "").strip()) for each in found]


@given(BLOCKS)
def test_all_is_said_again_even_after_a_second_round(blocks):
    before = after = library_alto(blocks)
    for _ in range(2):
        pcgts = through_page(after)
        assert PageValidator.validate(ocrd_page=pcgts, check_coords=False, check_baseline=False).errors == []
        after = etree.fromstring(to_alto(pcgts.Page, "scan.png", 1))
        pairs = zip(statements(before), statements(after), strict=True)
        for (name, said, text), (same_name, again, same_text) in pairs:
            tags = said.pop("TAGREFS", "").split()
            assert (name, text) == (same_name, same_text) and said.items() <= again.items()
            assert again.get("TAGREFS", "").split()[: len(tags)] == tags
        labels = {tag.get("ID"): tag.get("LABEL") for tag in after.find("{*}Tags")}
        assert TAGS.items() <= labels.items() and set(" ".join(after.xpath("//@TAGREFS")).split()) <= set(labels)
        assert len(ids := after.xpath("//@ID")) == len(set(ids))
        assert all(line.get("BASELINE") for line in after.iter("{*}TextLine"))
        assert all(string.get("WIDTH") for string in after.iter("{*}String"))


def test_text_that_was_read_anew_replaces_the_strings_that_came():
    pcgts = through_page(library_alto([({}, [({}, [{"CONTENT": "mil", "CC": "0 9"}] * 2, None, False)])]))
    pcgts.Page.TextRegion[0].TextLine[0].TextEquiv[0].Unicode = "mill\nstream"
    [string] = etree.fromstring(to_alto(pcgts.Page, "scan.png", 1)).iter("{*}String")
    assert (string.get("CONTENT"), string.get("CC")) == ("mill stream", None)
    assert to_text(pcgts.Page) == "mill stream\n"


@pytest.mark.parametrize("listed", [["אב", "גד"], ["גד", "אב"]], ids=["as Kraken", "as OCR-D"])
def test_the_words_of_a_right_to_left_line_in_page_leave_as_they_are_read(listed):
    def part(tag, name, text, inside="", more=""):
        equiv = f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"
        return f'<{tag} id="{name}" {more}>{coords(0, 0, 99, 30)}{inside}{equiv}</{tag}>'

    words = "".join(part("Word", f"w{number}", text) for number, text in enumerate(listed))
    line = part("TextLine", "l", "אב גד", words, 'readingDirection="right-to-left" custom="structure {type:A:b;}"')
    page = build_page(etree.fromstring(page_xml(part("TextRegion", "r", "אב גד", line)).encode()), "page").Page
    alto = etree.fromstring(to_alto(page, "scan.png", 1))
    assert alto.xpath("//@CONTENT") == ["אב", "גד"]
    assert (alto.xpath("//@BASEDIRECTION"), alto.xpath("//@LABEL")) == (["rtl"], ["A:b"])


def test_escriptorium_gets_given_names_without_escapes_and_else_the_class():
    lines = [(attributes, [{"CONTENT": "a"}], None, True) for attributes in ({"TAGREFS": "T2"}, {"TAGREFS": "T3"}, {})]
    root = etree.fromstring(for_escriptorium(through_page(library_alto([({"TAGREFS": "T1"}, lines)])), "scan.png"))
    names = (TAGS["T1"], "Heading <b> & more", "printed", "printed")
    assert root.xpath("//@custom") == [f"structure {{type:{name};}}" for name in names]


def test_alto_2_without_a_unit_counts_in_tenths_of_a_millimetre():
    old = ElementMaker(namespace="http://www.loc.gov/standards/alto/ns-v2#")
    alto = old.alto(old.Layout(old.Page(old.PrintSpace(old.TextBlock(box(254, 127, 254, 254))))))
    [region] = alto_as_page(alto, "alto", [(400, 300)], (100, 100)).Page.TextRegion
    assert np.array_equal(region.Coords.points.split()[::2], ["100,50", "200,150"])
