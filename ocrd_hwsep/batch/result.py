"""A workspace as people see it: its pages with their volumes and corrections, its report and its tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..images.folders import STATE
from ..page.apply.store import read_store
from ..page.workspace import Listing, PageFile
from ..page.xmlfile import LOG
from ..report.site import FOLDER, Report, make_report
from ..report.summary import counted, write_csv
from ..report.volumes import write_volumes
from ..runtime.file_names import printable
from ..runtime.files import atomic_path
from ..runtime.locks import locked
from .records import CLASSIFIED, TEXT, Record, names_and_volumes, read_records, routing_in

TABLE, VOLUMES = "pages.csv", "volumes.csv"
FAILURES = f"{STATE}/failures.txt"  # of the last run of `hwsep classify`


class Result:
    """One file group; by default the last classified one. Its corrections are those of the workspace."""

    def __init__(self, path: Path, group: str | None = None, records: Sequence[Record] | None = None) -> None:
        self.listing = Listing(path)
        self.workspace = self.listing.workspace
        self.group = group or self.listing.last_classified(with_copies=False)
        if self.group == TEXT and (self.workspace / STATE).is_dir():
            self.group = CLASSIFIED  # which has all pages, and whose text that is
        records = read_records(self.workspace) if records is None else records
        page_ids = [self.listing.page_at.get(record.paths[0]) if record.paths else None for record in records]
        self.records = dict(zip(page_ids, records))
        volumes = {page_id: volume for page_id, (_, volume) in zip(page_ids, names_and_volumes(records))}

        self.pages: list[PageFile] = []
        own_name, counts = printable(self.workspace.resolve().name), Counter[str]()
        for page in self.listing.pages(self.group):
            volume, record = volumes.get(page.page_id, own_name), self.records.get(page.page_id)
            counts[volume] += 1
            number = record.frame + 1 if record and record.frame is not None else counts[volume]
            self.pages.append(replace(page, volume=volume, number=number))
        self.read_corrections()

    def read_corrections(self) -> None:
        self.store = read_store(self.listing)
        self.pages = self.store.attached(self.listing, self.pages)

    def with_text(self) -> list[PageFile]:
        """The pages, as `hwsep read` left them where that still holds. Later corrections are applied on top."""
        if self.group != CLASSIFIED or TEXT not in self.listing.groups:
            return self.pages
        pages = list(map(self._as_read, self.pages))
        if unread := [page.name for page, read in zip(self.pages, pages) if read is page]:
            message = "No text for %s, such as %s: new or changed since `hwsep read`. Run that again"
            LOG.warning(message, counted(len(unread), "page"), printable(unread[0]))
        return pages

    def _as_read(self, page: PageFile) -> PageFile:
        record, routing = self.records.get(page.page_id), routing_in(page.said)
        if not (record and record.reading and routing.keys() >= set(record.reading.corrections)):
            return page
        held = [routing[key] for key in record.reading.corrections]
        said = page.said and page.said | {"segments": [each for each in page.said["segments"] if each not in held]}
        return replace(page, path=record.reading.path, said=said)

    def report(self, folder: Path, jobs: int | None, earlier: Report | None = None) -> Report:
        """It also lists what `hwsep classify` could not read. The failures that are returned are its own."""
        unread = read_failures(self.workspace)
        report = make_report(folder, self.workspace, self.pages, jobs, unread, earlier)
        for row in report.rows:
            if record := self.records.get(row["page_id"]):
                row |= {"source": record.source, "frame": (record.frame or 0) + 1}
        return replace(report, failures=report.failures[len(unread) :])

    def publish(self, jobs: int | None, earlier: Report | None = None) -> Report:
        """The workspace's own report, and in a folder that `hwsep classify` made, the tables beside it."""
        with locked(self.workspace):
            report = self.report(self.workspace / FOLDER, jobs, earlier)
            if (self.workspace / STATE).is_dir():
                write_csv(self.workspace / TABLE, report.rows)
                write_volumes(self.workspace / VOLUMES, report.rows)
        return report


def read_failures(workspace: Path) -> list[str]:
    path = workspace / FAILURES
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


def record_failures(workspace: Path, failures: Sequence[str]) -> None:
    with atomic_path(workspace / FAILURES) as draft:
        draft.write_text("".join(f"{printable(failure)}\n" for failure in failures), encoding="utf-8")
