"""From PAGE of 2010 to 2018, and from what Transkribus and eScriptorium make of it, to the elements of 2019."""

from lxml import etree
from ocrd_models.constants import NAMESPACES, PAGE_REGION_TYPES
from ocrd_models.ocrd_page_generateds import ScriptSimpleType

from ..xmlfile import name_of

PAGE = f"{{{NAMESPACES['page']}}}"
CELL_ROLE = {"row": "rowIndex", "col": "columnIndex", "rowSpan": "rowSpan", "colSpan": "colSpan"}
SCRIPTS = {script.value.partition(" - ")[2]: script.value for script in ScriptSimpleType}
REGIONS = {f"{PAGE}{kind}Region" for kind in PAGE_REGION_TYPES}
HOLDERS = {"Glyph": "Word", "Word": "TextLine", "TextLine": "TextRegion"}


def modernise(root: etree._Element) -> etree._Element:
    """The same content under a root of the 2019 namespace."""
    old = root.tag.removesuffix("PcGts")
    attributes = {name: value for name, value in root.items() if not name.startswith("{")}
    modern = etree.Element(PAGE + "PcGts", attributes, nsmap={"pc": NAMESPACES["page"]})
    if old != PAGE:
        for element in list(root.iter(f"{old or '{}'}*")):
            element.tag = PAGE + name_of(element)
    modern.extend(root)  # this also gives every element the prefix that core writes

    for outline in modern.xpath("//*[pc:Point]", namespaces=modern.nsmap):
        outline.set("points", " ".join(f"{point.get('x')},{point.get('y')}" for point in outline))
        outline[:] = []
    for cell in list(modern.iter(PAGE + "TableCell")):
        _cell_to_region(cell)
    for relation in modern.iter(PAGE + "Relation"):
        for reference, name in zip(relation.findall(PAGE + "RegionRef"), ("SourceRegionRef", "TargetRegionRef")):
            reference.tag = PAGE + name
    for value in modern.xpath("//@primaryScript | //@secondaryScript | //@script"):
        value.getparent().set(value.attrname, SCRIPTS.get(value, value))
    for name, holder in HOLDERS.items():
        _wrap_strays(modern, name, holder)
    for container in modern.xpath("pc:Page//*[.//pc:TextRegion] | //pc:FrameRegion", namespaces=modern.nsmap):
        if container.tag not in REGIONS:
            container.tag = PAGE + "UnknownRegion"
    return modern


def _cell_to_region(cell: etree._Element) -> None:
    cell.tag = PAGE + "TextRegion"
    if cell.get("row", "").isdecimal() and cell.get("col", "").isdecimal():
        role = {new: cell.attrib.pop(old) for old, new in CELL_ROLE.items() if old in cell.attrib}
        etree.SubElement(etree.SubElement(cell, PAGE + "Roles"), PAGE + "TableCellRole", role)


def _wrap_strays(root: etree._Element, name: str, holder: str) -> None:
    """Lines directly in a table or a picture, and the like, get the parent that the schema wants."""
    wrappers: dict[etree._Element, etree._Element] = {}
    for stray in root.xpath(f"//pc:{name}[not(parent::pc:{holder})]", namespaces=root.nsmap):
        parent = stray.getparent()
        if parent not in wrappers:
            wrappers[parent] = etree.Element(PAGE + holder)
            stray.addprevious(wrappers[parent])
        wrappers[parent].append(stray)
