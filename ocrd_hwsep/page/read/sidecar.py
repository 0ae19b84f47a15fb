"""The PAGE or ALTO file beside a loose scan."""

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from lxml import etree
from ocrd_models.ocrd_page import LabelsType, LabelType, MetadataItemType, PcGtsType
from PIL import Image

from ...images.load import dpi_of, exif_orientation
from ..xmlfile import name_of, parse_xml
from .alto import alto_as_page, image_filename
from .document import build_page


def declared_image(root: etree._Element) -> str:
    """The name, without folders, of the image that a PAGE or ALTO document describes."""
    return PureWindowsPath(image_filename(root) or "".join(root.xpath("*/@imageFilename")).strip()).name


def page_beside(scan: Path, image: Image.Image, candidates: Iterable[Path]) -> tuple[PcGtsType, Path] | None:
    """From the first candidate that is PAGE, or else ALTO, and does not belong to a namesake of the scan."""
    alto = []
    for path in candidates:
        root = parse_xml(path)
        declared = declared_image(root)
        if declared != scan.name and os.path.isfile(scan.parent / declared):
            continue
        if name_of(root) == "PcGts":
            etree.strip_elements(root, "{*}AlternativeImage")  # their files do not come along
            return build_page(root, path), path
        if name_of(root) == "alto":
            alto.append((root, path))
    if not alto:
        return None
    root, path = alto[0]
    sizes = [image.size, image.size[::-1]] if exif_orientation(image) > 4 else [image.size]
    return alto_as_page(root, path, sizes, dpi_of(image)), path


def record_step(pcgts: PcGtsType, file_id: str, parameters: dict[str, str]) -> None:
    """Say in the metadata what made the labels, as a processor would."""
    labels = [LabelType(type_=name, value=value) for name, value in parameters.items()]
    pcgts.pcGtsId = file_id
    pcgts.Metadata.add_MetadataItem(
        MetadataItemType(
            type_="processingStep",
            name="layout/segmentation/classification",
            value="hwsep-classify",  # ocrd-page-to-alto makes an XML ID of it
            Labels=[LabelsType(externalModel="ocrd-tool", externalId="parameters", Label=labels)],
        )
    )
