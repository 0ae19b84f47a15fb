"""The METS of a workspace, for the commands that work without OCR-D's own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from lxml import etree
from ocrd_models import OcrdMets
from ocrd_utils import MIMETYPE_PAGE
from PIL import Image

from ..errors import InputError
from ..runtime.files import atomic_path
from .xmlfile import name_of, parse_xml

METS = "mets.xml"
HREF = "{http://www.w3.org/1999/xlink}href"
FILES_PROBED = 20  # of a file group, to learn what it holds


class NewPage(NamedTuple):
    label: str
    paths: list[str]  # GROUP/ID.suffix, the scan first


@dataclass(frozen=True)
class PageFile:
    """A PAGE file in a workspace."""

    workspace: Path
    file_grp: str
    file_id: str
    path: str
    page_id: str = ""
    name: str = ""  # for people
    image: str = ""  # the local copy of the one that the PAGE names by URL, or else the page's first in the METS

    def __str__(self) -> str:
        return str(self.workspace / self.path)


def read_mets(path: Path) -> OcrdMets:
    root = parse_xml(path)
    if name_of(root) != "mets":
        raise InputError(f"{path}: not METS: the root element is <{name_of(root)}>")
    return OcrdMets(content=etree.tostring(root), cache_flag=True)


def page_ids(mets: OcrdMets) -> dict[str, str]:
    """From each file's id to its page's. Core's `file.pageId` searches all pages each time."""
    divisions = mets.get_physical_pages(return_divs=True)
    return {link.get("FILEID"): page.get("ID") for page in divisions[::-1] for link in page.iterfind("{*}fptr")}


def local_copies(path: Path) -> dict[str, str]:
    """From the URL of each image in a METS to the path of its local copy, for those that have one."""
    copies: dict[str, str] = {}
    for file in parse_xml(path).iter("{*}file"):
        places = [place.get(HREF, "").removeprefix("file://") for place in file.iterfind("{*}FLocat")]
        local = next((place for place in places if "://" not in place), None)
        if local and "xml" not in file.get("MIMETYPE", ""):
            copies |= {place: local for place in places if "://" in place}
    return copies


def enter_pages(workspace: Path, identifier: str, pages: Iterable[NewPage]) -> None:
    """Make the workspace's METS, or add to it the files that it lacks. What others have added stays."""
    if (workspace / METS).exists():
        mets = read_mets(workspace / METS)
    else:
        mets = OcrdMets.empty_mets(cache_flag=True)
        mets.unique_identifier = identifier
    page_of = dict.fromkeys((file.ID for file in mets.find_files()), "") | page_ids(mets)
    taken = set(mets.physical_pages)
    free_ids = (page_id for number in range(1, 10**9) if (page_id := f"PHYS_{number:04d}") not in taken)
    labels = {}
    for label, names in pages:
        paths = [PurePosixPath(name) for name in names]
        page_id = page_of.get(paths[0].stem) or next(free_ids)
        for path in paths:
            mimetype = MIMETYPE_PAGE if path.suffix == ".xml" else _image_type(path.suffix)
            if path.stem not in page_of:
                file = {"ID": path.stem, "pageId": page_id, "mimetype": mimetype, "local_filename": str(path)}
                mets.add_file(path.parent.name, **file, ignore=True)
            elif (listed := next(mets.find_files(ID=path.stem, fileGrp=path.parent.name))).mimetype != mimetype:
                listed.mimetype, listed.local_filename = mimetype, str(path)
        labels[page_id] = label
    for order, division in enumerate(mets.get_physical_pages(return_divs=True), 1):
        if division.get("ID") in labels:
            division.attrib.update({"ORDER": str(order), "LABEL": labels[division.get("ID")]})
    with atomic_path(workspace / METS) as draft:
        draft.write_bytes(mets.to_xml(xmllint=True))


def page_files(path: Path, file_grp: str | None = None) -> list[PageFile]:
    """The PAGE files of a group in page order; by default, of the last group that holds whole classified pages."""
    path = path / METS if path.is_dir() else path
    mets = read_mets(path)
    divisions = {division.get("ID"): division for division in mets.get_physical_pages(return_divs=True)}
    images: dict[str, str] = {}
    groups, page_of = defaultdict(list), page_ids(mets)
    for file in mets.find_files():
        location = str(file.local_filename or file.url).removeprefix("file://")
        if file.mimetype == MIMETYPE_PAGE:
            groups[file.fileGrp].append((file.ID, location, page_of.get(file.ID, "")))
        elif (file.mimetype or "").startswith("image/") and file.local_filename:
            images.setdefault(page_of.get(file.ID, ""), location)

    ranks = {name: _rank([path.parent / each for _, each, _ in files[:FILES_PROBED]]) for name, files in groups.items()}
    chosen = file_grp or max(reversed(ranks), key=ranks.__getitem__, default="")
    if file_grp and chosen not in groups:
        raise InputError(f"{path}: no PAGE files in {file_grp}; they are in: {', '.join(groups) or 'no group'}")
    if not file_grp and not ranks.get(chosen):
        raise InputError(f"{path}: no file group holds classified pages; run ocrd-hwsep-classify first")

    copies = local_copies(path)

    def describe(file_id: str, location: str, page_id: str) -> PageFile:
        image = (copies and copies.get(_declared_image(path.parent / location))) or images.get(page_id, "")
        label = divisions[page_id].get("LABEL") if page_id in divisions else None
        name = label or PurePosixPath(image).name or file_id
        return PageFile(path.parent, chosen, file_id, location, page_id, name, image)

    order = {page_id: position for position, page_id in enumerate(divisions)}
    return sorted((describe(*file) for file in groups[chosen]), key=lambda page: order.get(page.page_id, len(order)))


def _declared_image(path: Path) -> str:
    try:
        return "".join(parse_xml(path).xpath("*/@imageFilename")).strip()
    except InputError:  # whoever reads the page will say so
        return ""


def _rank(paths: list[Path]) -> int:
    """Our own results come first, then any labels, and last the halves of pages that were split."""
    text = b"".join(path.read_bytes() for path in paths if path.is_file())
    if b"ocrd-hwsep-split" in text and b"ocrd-hwsep-merge" not in text:
        return 1
    if any(mark in text for mark in (b"hwsep {class:", b"hwsep-classify", b"hwsep classify")):
        return 3
    return 2 * (b"production=" in text)


def _image_type(suffix: str) -> str:
    return Image.MIME[Image.registered_extensions()[suffix]]
