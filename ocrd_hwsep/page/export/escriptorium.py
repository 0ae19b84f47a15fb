"""PAGE as eScriptorium's importer wants it."""

import re
from typing import Any

from lxml import etree
from ocrd_models.ocrd_page import BaselineType, PcGtsType, to_xml

from ...runtime.file_names import printable
from ..geometry import fit_baseline, points_of, to_points
from ..labels import class_named, given_structure, label_of
from ..orientation import orientation_of, text_angles
from ..regions import text_regions
from ..text import ranked
from ..tree import all_regions

NO_TYPE = ("default", "defaultline")


def for_escriptorium(pcgts: PcGtsType, image_name: str) -> bytes:
    """Flat, with one text a line, and with the classes as line types, unless a line came with a type of its own."""
    page, regions = pcgts.Page, text_regions(pcgts.Page)
    angles = dict(text_angles(page, orientation_of(page)))
    for region in list(all_regions(page)):
        region.TextRegion, region.AlternativeImage = [], []
    page.TextRegion, page.AlternativeImage, page.Relations, page.imageFilename = regions, [], None, image_name
    for region in regions:
        for line in region.TextLine:
            line.Word, line.AlternativeImage, line.TextEquiv = [], [], ranked(line.TextEquiv)[:1]
            if not line.Baseline:
                baseline = fit_baseline(None, points_of(line.Coords), angles[region.id])
                line.Baseline = BaselineType(points=to_points(baseline))
            label, given = label_of(line), _given_type(line)
            if label and (not given or given.lower() in NO_TYPE or class_named(given)):
                given = label.kind
            _set_type(line, given)
        _set_type(region, _given_type(region))
    prefixed = etree.fromstring(to_xml(pcgts).encode())
    root = etree.Element(prefixed.tag, prefixed.attrib, nsmap={None: etree.QName(prefixed).namespace})
    root.extend(prefixed)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _given_type(segment: Any) -> str | None:
    return (given_structure(segment) or {}).get("type")


def _set_type(segment: Any, name: str | None) -> None:
    """The importer undoes no escapes, so only what would end the entry is left out."""
    if name:
        segment.custom = f"structure {{type:{re.sub('[{};]', '', printable(name))};}}"
