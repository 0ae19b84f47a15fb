"""Reading PAGE documents."""

from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page import PcGtsType
from ocrd_models.ocrd_page_generateds import GDSParseError

from ...errors import InputError
from ..geometry import parse_points
from ..xmlfile import LOG, name_of, parse_xml
from .dialects import PAGE, modernise
from .limits import check_counts, check_cover
from .repair import repair_coordinates, repair_ids
from .schema import conform


def read_page(path: str | Path, quiet: bool = False) -> PcGtsType:
    """PAGE of any version and from any tool, as valid PAGE 2019. Each repair is a warning, unless `quiet`."""
    return build_page(parse_xml(path), path, quiet)


def build_page(root: etree._Element, path: str | Path, quiet: bool = False) -> PcGtsType:
    """Like `read_page`, for XML that is already parsed."""
    if name_of(root) != "PcGts":
        raise InputError(f"{path}: not PAGE-XML: the root element is <{name_of(root)}>")
    check_counts(root, path)
    root = modernise(root)
    pages = root.findall(PAGE + "Page")
    if len(pages) != 1:
        raise InputError(f"{path}: PAGE-XML holds one Page element, but this has {len(pages)}")
    page = pages[0]
    page.set("imageFilename", page.get("imageFilename", ""))
    size = parse_points(f"{page.get('imageWidth')} {page.get('imageHeight')}")
    width, height = size[0] if len(size) else (0, 0)  # 0 stands for unknown
    page.attrib.update({"imageWidth": str(width), "imageHeight": str(height)})
    repairs = [*repair_ids(root), *repair_coordinates(page, width, height)]
    check_cover(page, width, height, path)
    for message in (*repairs, *conform(root)):
        if not quiet:
            LOG.warning("%s: %s", path, message)
    try:
        return PcGtsType.factory().build(root)
    except (GDSParseError, ValueError) as error:
        raise InputError(f"{path}: not valid PAGE-XML: {error}") from error
