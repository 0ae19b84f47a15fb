"""Making and writing PAGE documents."""

import re
from datetime import datetime
from html import escape
from pathlib import Path

from ocrd_models.ocrd_page import MetadataType, PageType, PcGtsType, to_xml

from ..runtime.files import atomic_path
from ..runtime.moved import moved

__getattr__ = moved(__name__, "page.read.document", "read_page")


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
