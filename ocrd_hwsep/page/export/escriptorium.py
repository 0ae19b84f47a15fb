"""PAGE as eScriptorium's importer wants it."""

from lxml import etree
from ocrd_models.ocrd_page import PcGtsType, to_xml

from ..labels import label_of
from ..regions import text_regions
from ..text import ranked
from ..tree import all_regions


def for_escriptorium(pcgts: PcGtsType, image_name: str) -> bytes:
    """The page as the importer wants it: flat, with one text a line, and with the classes as line types."""
    page, regions = pcgts.Page, text_regions(pcgts.Page)
    for region in list(all_regions(page)):
        region.TextRegion, region.AlternativeImage = [], []
    page.TextRegion, page.AlternativeImage, page.Relations, page.imageFilename = regions, [], None, image_name
    for region in regions:
        for line in region.TextLine:
            line.Word, line.AlternativeImage, line.TextEquiv = [], [], ranked(line.TextEquiv)[:1]
            if label := label_of(line):
                line.custom = f"structure {{type:{label.kind};}}"
    prefixed = etree.fromstring(to_xml(pcgts).encode())
    root = etree.Element(prefixed.tag, prefixed.attrib, nsmap={None: etree.QName(prefixed).namespace})
    root.extend(prefixed)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)
