"""Reading, making and writing PAGE documents."""

import re
from datetime import datetime
from html import escape
from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page import MetadataType, PageType, PcGtsType, to_xml
from ocrd_models.ocrd_page_generateds import GDSParseError

from ..errors import InputError
from ..files import atomic_path
from .dialects import PAGE, modernise
from .geometry import parse_points
from .repair import repair_coordinates, repair_ids
from .schema import conform
from .xmlfile import LOG, name_of, parse_xml


def read_page(path: str | Path, quiet: bool = False) -> PcGtsType:
    """PAGE of any version and from any tool, as valid PAGE 2019. Each repair is a warning, unless `quiet`."""
    return build_page(parse_xml(path), path, quiet)


def build_page(root: etree._Element, path: str | Path, quiet: bool = False) -> PcGtsType:
    """Like `read_page`, for XML that is already parsed."""
    if name_of(root) != "PcGts":
        raise InputError(f"{path}: not PAGE-XML: the root element is <{name_of(root)}>")
    root = modernise(root)
    pages = root.findall(PAGE + "Page")
    if len(pages) != 1:
        raise InputError(f"{path}: PAGE-XML holds one Page element, but this has {len(pages)}")
    page = pages[0]
    page.set("imageFilename", page.get("imageFilename", ""))
    size = parse_points(f"{page.get('imageWidth')} {page.get('imageHeight')}")
    width, height = size[0] if len(size) else (0, 0)  # 0 stands for unknown
    page.attrib.update({"imageWidth": str(width), "imageHeight": str(height)})
    for message in (*repair_ids(root), *repair_coordinates(page, width, height), *conform(root)):
        if not quiet:
            LOG.warning("%s: %s", path, message)
    try:
        return PcGtsType.factory().build(root)
    except (GDSParseError, ValueError) as error:
        raise InputError(f"{path}: not valid PAGE-XML: {error}") from error


def new_page(image_filename: str, width: int, height: int) -> PcGtsType:
    now = datetime.now().replace(microsecond=0)
    return PcGtsType(
        Metadata=MetadataType(Creator="ocrd_hwsep", Created=now, LastChange=now),
        Page=PageType(imageFilename=image_filename, imageWidth=width, imageHeight=height),
    )


def write_page(pcgts: PcGtsType, path: str | Path) -> None:
    # Core does not escape carriage returns, nor text that looks like a CDATA section.
    xml = re.sub(r"(?s)<!\[CDATA\[.*?]]>", lambda match: escape(match[0], quote=False), to_xml(pcgts))
    with atomic_path(path) as draft:
        draft.write_bytes(xml.replace("\r", "&#13;").encode())
