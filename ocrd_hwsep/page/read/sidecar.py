"""The PAGE file beside a loose scan."""

from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from lxml import etree
from ocrd_models.ocrd_page import LabelsType, LabelType, MetadataItemType, PcGtsType

from ..xmlfile import name_of, parse_xml
from .document import build_page


def declared_image(root: etree._Element) -> str:
    """The name, without folders, of the image that a PAGE document describes."""
    return PureWindowsPath("".join(root.xpath("*/@imageFilename")).strip()).name


def page_beside(scan: Path, candidates: Iterable[Path]) -> PcGtsType | None:
    """From the first candidate that is PAGE and does not belong to a namesake of the scan."""
    for path in candidates:
        root = parse_xml(path)
        declared = declared_image(root)
        if name_of(root) == "PcGts" and (declared == scan.name or not (scan.parent / declared).is_file()):
            etree.strip_elements(root, "{*}AlternativeImage")  # their files do not come along
            return build_page(root, path)
    return None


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
