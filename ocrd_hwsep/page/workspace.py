"""The METS of a workspace, for the commands that work without OCR-D's own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from lxml import etree
from ocrd_models import OcrdMets
from ocrd_models.constants import TAG_METS_DIV, TAG_METS_FPTR
from ocrd_utils import MIMETYPE_PAGE
from PIL import Image

from ..errors import InputError
from ..runtime.files import atomic_path
from .xmlfile import name_of, parse_xml

METS = "mets.xml"
HREF = "{http://www.w3.org/1999/xlink}href"
METS_ROOM = 10  # times the limits of other XML: a METS lists every file of every page
APPLY_STEP = "hwsep apply"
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
    volume: str = ""
    number: int = 1  # in its volume
    said: dict[str, Any] | None = field(default=None, compare=False)  # its entry among the workspace's corrections

    def __str__(self) -> str:
        return str(self.workspace / self.path)


def read_mets(path: Path) -> OcrdMets:
    root = parse_xml(path, METS_ROOM)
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
    for file in parse_xml(path, METS_ROOM).iter("{*}file"):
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
    listed, page_of = {file.ID: file for file in mets.find_files()}, page_ids(mets)
    taken = set(mets.physical_pages)
    free_ids = (page_id for number in range(1, 10**9) if (page_id := f"PHYS_{number:04d}") not in taken)
    labels, new = {}, []
    for label, names in pages:
        paths = [PurePosixPath(name) for name in names]
        page_id = page_of.get(paths[0].stem) or next(free_ids)
        for path in paths:
            if path.stem not in listed:
                new.append((page_id, path))
            elif listed[path.stem].mimetype != _media_type(path):
                listed[path.stem].mimetype, listed[path.stem].local_filename = _media_type(path), str(path)
        labels[page_id] = label
    for order, division in enumerate(add_files(mets, new), 1):
        if division.get("ID") in labels:
            division.attrib.update({"ORDER": str(order), "LABEL": labels[division.get("ID")]})
    write_mets(mets, workspace / METS)


def add_files(mets: OcrdMets, files: Iterable[tuple[str, PurePosixPath]]) -> list[etree._Element]:
    """Add each GROUP/ID.suffix to the page of that id, which is made if need be. Returns all pages."""
    pages = {page.get("ID"): page for page in mets.get_physical_pages(return_divs=True)}
    for page_id, path in files:
        file = {"ID": path.stem, "mimetype": _media_type(path), "local_filename": str(path), "ignore": True}
        if page_id and not pages:  # core makes the structure, but would search all pages for each further file
            mets.add_file(path.parent.name, pageId=page_id, **file)
            [pages[page_id]] = mets.get_physical_pages(return_divs=True)
            continue
        mets.add_file(path.parent.name, **file)
        if page_id and page_id not in pages:
            sequence = next(reversed(pages.values())).getparent()
            pages[page_id] = etree.SubElement(sequence, TAG_METS_DIV, TYPE="page", ID=page_id)
        if page_id:
            etree.SubElement(pages[page_id], TAG_METS_FPTR, FILEID=path.stem)
    return list(pages.values())


def write_mets(mets: OcrdMets, path: Path) -> None:
    with atomic_path(path) as draft:
        draft.write_bytes(mets.to_xml(xmllint=True))


class Listing:
    """What a METS says of its PAGE files. `path` is the METS, or its folder."""

    def __init__(self, path: Path) -> None:
        self.path = path / METS if path.is_dir() else path
        self.workspace, self.mets = self.path.parent, read_mets(self.path)
        self.groups: dict[str, list[tuple[str, str, str]]] = {}  # the id, the location and the page of each file
        self.page_at: dict[str, str] = {}  # the page of the file at each location
        self.images: dict[str, str] = {}  # the first of each page
        self.has_urls = False
        page_of = page_ids(self.mets)
        for file in self.mets.find_files():
            local, url, page_id = file.local_filename, file.url, page_of.get(file.ID, "")
            location = str(local or url).removeprefix("file://")
            self.page_at[location] = page_id
            self.has_urls |= "://" in (url or "")
            if file.mimetype == MIMETYPE_PAGE:
                self.groups.setdefault(file.fileGrp, []).append((file.ID, location, page_id))
            elif (file.mimetype or "").startswith("image/") and local:
                self.images.setdefault(page_id, location)

    def last_classified(self, with_copies: bool = True) -> str:
        """The last group of whole classified pages. Without copies, one counts only for want of others."""
        ranks = {name: _rank(self._probe(name)) for name in self.groups}
        if not with_copies:
            ranks |= {name: 1 for name in self.groups if self.is_copy(name)}
        chosen = max(reversed(ranks), key=ranks.__getitem__, default="")
        if not ranks.get(chosen):
            raise InputError(f"{self.path}: no file group holds classified pages; run ocrd-hwsep-classify first")
        return chosen

    def is_copy(self, group: str) -> bool:
        """Whether `hwsep apply` was the last step for that group."""
        steps = re.findall(rb'MetadataItem [^>]*value="([^"]*)"', self._probe(group))
        return steps[-1:] == [APPLY_STEP.encode()]

    def pages(self, group: str) -> list[PageFile]:
        """In page order."""
        if group not in self.groups:
            others = ", ".join(self.groups) or "no group"
            raise InputError(f"{self.path}: no PAGE files in {group}; they are in: {others}")
        divisions = {division.get("ID"): division for division in self.mets.get_physical_pages(return_divs=True)}
        copies = local_copies(self.path) if self.has_urls else {}

        def describe(file_id: str, location: str, page_id: str) -> PageFile:
            image = (copies and copies.get(_declared_image(self.workspace / location))) or self.images.get(page_id, "")
            label = divisions[page_id].get("LABEL") if page_id in divisions else None
            name = label or PurePosixPath(image).name or file_id
            return PageFile(self.workspace, group, file_id, location, page_id, name, image)

        order = {page_id: position for position, page_id in enumerate(divisions)}
        pages = (describe(*file) for file in self.groups[group])
        return sorted(pages, key=lambda page: order.get(page.page_id, len(order)))

    def _probe(self, group: str) -> bytes:
        paths = (self.workspace / location for _, location, _ in self.groups[group][:FILES_PROBED])
        return b"".join(path.read_bytes() for path in paths if path.is_file())


def page_files(path: Path, file_grp: str | None = None) -> list[PageFile]:
    """The PAGE files of a group in page order; by default, of the last group that holds whole classified pages."""
    listing = Listing(path)
    return listing.pages(file_grp or listing.last_classified())


def _declared_image(path: Path) -> str:
    try:
        return "".join(parse_xml(path).xpath("*/@imageFilename")).strip()
    except InputError:  # whoever reads the page will say so
        return ""


def _rank(text: bytes) -> int:
    """Our own results come first, then any labels, and last the halves of pages that were split."""
    if b"ocrd-hwsep-split" in text and b"ocrd-hwsep-merge" not in text:
        return 1
    if any(mark in text for mark in (b"hwsep {class:", b"hwsep-classify", b"hwsep classify")):
        return 3
    return 2 * (b"production=" in text)


def _media_type(path: PurePosixPath) -> str:
    return MIMETYPE_PAGE if path.suffix == ".xml" else Image.MIME[Image.registered_extensions()[path.suffix]]
