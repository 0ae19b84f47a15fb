#!/usr/bin/env python3
"""Pack the pages of a file group, with their images, into a zip file that eScriptorium imports."""

import os
from pathlib import Path
from zipfile import ZipFile

import click
from lxml import etree
from ocrd_models import OcrdMets
from ocrd_models.ocrd_page import PcGtsType, to_xml
from ocrd_utils import MIMETYPE_PAGE

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.files import atomic_path
from ocrd_hwsep.page.document import read_page
from ocrd_hwsep.page.labels import label_of
from ocrd_hwsep.page.regions import all_regions, text_regions
from ocrd_hwsep.page.text import ranked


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


@click.command(epilog="Example: workflows/escriptorium.py -m book/mets.xml OCR book.zip", help=__doc__)
@click.option("-m", "--mets", default="mets.xml", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("group")
@click.argument("target", type=click.Path(dir_okay=False))
def main(mets: Path, group: str, target: str) -> None:
    files = list(OcrdMets(filename=os.fspath(mets)).find_files(fileGrp=group, mimetype=MIMETYPE_PAGE, local_only=True))
    if not files:
        raise click.ClickException(f"{mets}: the group {group} holds no local PAGE files")
    try:
        with atomic_path(target) as draft, ZipFile(draft, "w") as archive:
            for file in files:
                pcgts = read_page(mets.parent / file.local_filename)
                image = mets.parent / pcgts.Page.imageFilename
                # The importer finds a page's image by name, so that comes first.
                archive.write(image, file.ID + image.suffix)
                archive.writestr(f"{file.ID}.xml", for_escriptorium(pcgts, file.ID + image.suffix))
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
