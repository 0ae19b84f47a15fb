"""Small labelled pages, written as XML, for the tests of split and merge."""

from lxml import etree
from ocrd_models.ocrd_page import to_xml
from workspaces import coords, page_xml

from ocrd_hwsep.page.read.document import build_page
from ocrd_hwsep.page.regions import text_regions

LABELS = {
    "print": 'production="printed"',
    "hand": 'production="handwritten-cursive"',
    "noise": 'production="other"',
    "uncertain": 'custom="hwsep {class:uncertain; conf:0.55;}"',
    "mixed": 'production="printed" custom="hwsep {class:printed; conf:0.60; hand:0.40; mixed:true;}"',
    None: "",
}


def equiv(text, conf=None):
    attribute = "" if conf is None else f' conf="{conf}"'
    return "" if text is None else f"<TextEquiv{attribute}><Unicode>{text}</Unicode></TextEquiv>"


def element(tag, name, box, label=None, children="", text=None, conf=None, more=""):
    return f'<{tag} id="{name}" {LABELS[label]} {more}>{coords(*box)}{"".join(children)}{equiv(text, conf)}</{tag}>'


def word(*arguments, **keywords):
    return element("Word", *arguments, **keywords)


def line(*arguments, **keywords):
    return element("TextLine", *arguments, **keywords)


def region(*arguments, **keywords):
    return element("TextRegion", *arguments, **keywords)


def row(number, left=10, right=390):
    """The box of the n-th line of a page."""
    return left, 10 + 30 * number, right, 35 + 30 * number


def rows(first, last):
    return (*row(first)[:2], *row(last)[2:])


def order(*names):
    refs = "".join(f'<RegionRefIndexed index="{index}" regionRef="{name}"/>' for index, name in enumerate(names))
    return f'<ReadingOrder><OrderedGroup id="order">{refs}</OrderedGroup></ReadingOrder>'


def page(*parts):
    return build_page(etree.fromstring(page_xml("".join(parts)).encode()), "page.xml", quiet=True)


def saved(pcgts):
    """As the next processor would find it."""
    return build_page(etree.fromstring(to_xml(pcgts).encode()), "page.xml", quiet=True)


def lines_of(pcgts):
    return {each.id: each for parent in text_regions(pcgts.Page) for each in parent.TextLine}


def regions_of(pcgts):
    return {each.id: each for each in text_regions(pcgts.Page)}


def texts(segment):
    return [each.Unicode for each in segment.TextEquiv]
