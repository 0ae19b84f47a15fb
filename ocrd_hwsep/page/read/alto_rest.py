"""What ALTO says and PAGE has no place for. It travels as XML in a segment's `UserDefined`, and is exported again."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

from lxml import etree
from lxml.etree import _Element as Element

from ..xmlfile import name_of
from .dialects import PAGE

NAME = "alto"  # of the UserAttribute
OURS = "hwsep_"  # the ids that an export adds begin so
OUR_TAG = f"{OURS}tag_"
BOX = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
IN_PAGE = ("ID", *BOX, "BASELINE", "ROTATION", "BASEDIRECTION", "CONTENT", "WC", "PHYSICAL_IMG_NR")


def rest_of(source: Element, children: list[Element], scaled: Callable[[Element], Element]) -> Element:
    """`source` with only these children, and without the attributes that PAGE holds or that an export added."""
    attributes = {key: value for key, value in source.items() if key not in IN_PAGE}
    attributes["TAGREFS"] = " ".join(tag for tag in source.get("TAGREFS", "").split() if not tag.startswith(OUR_TAG))
    rest = etree.Element(name_of(source), {key: value for key, value in attributes.items() if value})
    rest.extend(scaled(deepcopy(child)) for child in children)
    for ours in rest.xpath(f".//*[starts-with(@ID, '{OUR_TAG}') or @ID='{OURS}export']"):
        ours.getparent().remove(ours)
    for element in rest.iterdescendants():
        element.tail = None
        if etree.QName(element).namespace == etree.QName(source).namespace:
            element.tag = name_of(element)
    etree.cleanup_namespaces(rest)
    return rest


def keep_rest(segment: Element, rest: Element) -> None:
    if len(rest) or rest.attrib:
        store = etree.SubElement(segment, PAGE + "UserDefined")
        etree.SubElement(store, PAGE + "UserAttribute", name=NAME, value=etree.tostring(rest, encoding="unicode"))


def kept_rest(segment: Any) -> Element:
    """Of a PAGE segment or page. It is empty for one that came from elsewhere."""
    attributes = segment.UserDefined.UserAttribute if segment.UserDefined else []
    xml = next((each.value for each in attributes if each.name == NAME), None) or ""
    try:
        return etree.Element("none") if "<!DOCTYPE" in xml else etree.fromstring(xml.encode())
    except etree.XMLSyntaxError:
        return etree.Element("none")
