"""A workspace's corrections, in one file. They belong to a scan and an outline, and so hold for every file group."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from ...runtime.file_names import fingerprint
from ...runtime.files import FileState, state_of
from ...runtime.locks import locked
from ..corrections import Entry, checked_entries, merged, read_corrections, write_corrections
from ..workspace import Listing, PageFile
from .earlier import entries_in_copy

STORE = "all-corrections.json"


@dataclass
class Store:
    pages: dict[tuple[str, str], Entry] = field(default_factory=dict)  # by the image's path and its fingerprint
    groups: list[str] = field(default_factory=list)  # the corrected copies whose corrections it holds

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            key = entry["image"], entry["scan"]
            self.pages[key] = merged(self.pages.get(key, entry), entry)

    def attached(self, listing: Listing, pages: list[PageFile]) -> list[PageFile]:
        """The pages with what was said of them, unless that was of a scan which has since been replaced."""
        said = {
            listing.page_at.get(entry["image"]) or listing.page_at.get(entry["page_xml"]) or entry["page_xml"]: entry
            for entry in self.pages.values()
            if is_of_scan(entry, listing.workspace)
        }
        return [replace(page, said=said.get(page.page_id or page.path)) for page in pages]


def is_of_scan(entry: Entry, workspace: Path) -> bool:
    image = workspace / entry["image"]
    return not os.path.isfile(image) or _fingerprint(image, state_of(image)) == entry["scan"]


def read_store(listing: Listing) -> Store:
    """With the corrections of earlier releases, which are only in the file groups that they wrote."""
    store, path = Store(), listing.workspace / STORE
    saved = read_corrections(path) if path.exists() else {"pages": []}
    store.groups = [name for name in listing.groups if listing.is_copy(name)]
    for group in store.groups:
        if group not in _listed_groups(saved):
            store.add(entries_in_copy(listing, group))
    store.add(checked_entries(saved, path))
    store.groups = list(dict.fromkeys([*_listed_groups(saved), *store.groups]))
    return store


@contextmanager
def changing(listing: Listing) -> Iterator[Store]:
    """The store, which is saved when the block ends. Other writers wait meanwhile."""
    with locked(listing.workspace, f".{STORE}.lock"):
        yield (store := read_store(listing))
        write_corrections(listing.workspace / STORE, listing.workspace, store.pages.values(), groups=store.groups)


def _listed_groups(saved: Entry) -> list[str]:
    return list(map(str, saved["groups"])) if isinstance(saved.get("groups"), list) else []


@lru_cache(maxsize=100_000)
def _fingerprint(image: Path, state: FileState) -> str:
    return fingerprint(image)
