"""A workspace under review. Its report and its tables follow its corrections, whoever writes those."""

import threading
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...page.apply.store import STORE, changing
from ...page.corrections import Entry, checked_entries
from ...page.xmlfile import LOG
from ...report.site import FOLDER, shown_row
from ...runtime.file_names import digest
from ...runtime.files import FileState, state_of
from ...runtime.locks import locked
from ..result import Result


class Session:
    def __init__(self, path: Path, group: str | None, jobs: int | None) -> None:
        """Pages are drawn on all cores now, while there are no threads yet."""
        self.result, self.wanted_group = Result(path, group), group
        self.workspace = self.result.workspace
        self.folder = (self.workspace / FOLDER).resolve()
        self.saving, self.drawing = threading.Lock(), threading.Lock()
        self.report = self.result.publish(jobs)
        self.states: list[FileState | None] = [state_of(self.result.listing.path), None, None]

    def save(self, saved: Entry) -> None:
        """When this returns, the corrections are on the disk."""
        entries = checked_entries(saved, "the browser")
        scans = {(row["image"], row["scan"]): row["page_xml"] for row in self.report.rows}
        for entry in entries:
            if (entry["image"], entry["scan"]) not in scans:
                raise InputError(f"{entry['name']}: the workspace has no such scan; reload the report")
            entry["page_xml"] = scans[entry["image"], entry["scan"]]
        with self.saving, changing(self.result.listing) as store:
            store.add(entries)
        threading.Thread(target=self._follow, daemon=True).start()

    def refresh(self) -> None:
        """Draw what has changed. Another command may have corrected, classified or drawn meanwhile."""
        with self.drawing:
            if self._states() == self.states:
                return
            with locked(self.workspace):
                states, earlier = self._states(), self.report
                if states[0] != self.states[0]:
                    self.result, earlier = (
                        Result(self.result.listing.path, self.wanted_group),
                        replace(earlier, rows=[]),
                    )
                else:
                    self.result.read_corrections()
                self.report = self.result.publish(None, earlier)
                self.states = [*states[:2], self._states()[2]]

    def changes(self, stamps: Mapping[str, Any]) -> dict[str, Any]:
        """The rows whose corrections are not those that a browser has, by their stamps."""
        self.refresh()
        rows = [shown_row(row) for row in self.report.rows if row["said_stamp"] != stamps.get(row["key"], "")]
        return {"edition": self.edition(), "rows": rows}

    def edition(self) -> str:
        """It changes when the pages do."""
        return digest("".join(row["key"] + row["stamp"] for row in self.report.rows))

    def _follow(self) -> None:
        try:
            self.refresh()
        except (InputError, OSError) as error:
            LOG.warning("The corrections are saved, but the report could not follow: %s", error)

    def _states(self) -> list[FileState | None]:
        """Of the METS, the corrections and the report."""
        paths = self.result.listing.path, self.workspace / STORE, self.folder / "data.js"
        return [state_of(path) if path.exists() else None for path in paths]
