"""Adapting the model to a workspace's corrections, and classifying its scans again."""

import subprocess
import sys
import threading
from pathlib import Path

from ...errors import InputError
from ...images.folders import STATE
from ...page.apply.store import is_of_scan, read_store
from ...page.corrections import write_corrections
from ...page.workspace import Listing
from ...page.xmlfile import parse_xml
from ...runtime.locks import locked
from ..find import ScanPage, find_pages
from ..records import Record, read_records
from ..result import read_failures
from ..run import classify_into, make_job

ADAPTED = "hwsep-adapted.npz"
BASE = f"{STATE}/adapted-from.txt"
TAUGHT = f"{STATE}/learning/corrections.json"


class Learning:
    """Each step is a process of its own, since a server's threads must not be forked."""

    def __init__(self, workspace: Path, jobs: int | None) -> None:
        self.workspace, self.jobs = workspace.resolve(), jobs
        self.step = self.error = ""
        self.starting = threading.Lock()

    def start(self) -> None:
        with self.starting:
            if not self.step:
                self.step, self.error = "Learning from the corrections…", ""
                threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        model, jobs = self.workspace / ADAPTED, ["-j", str(self.jobs)] if self.jobs else []
        try:
            _call("ocrd_hwsep.cli", "train", self._taught(), "--from", self._base(), "-o", model, *jobs)
            self.step = "Classifying again. The report reloads when that is done…"
            _call(__name__, self.workspace, model, self.jobs or 0)
            print(f"To add scans with what was learned, give `hwsep classify` the option -m {model}", flush=True)
        except (InputError, OSError) as error:
            self.error = f"Learning failed: {error}"
        finally:
            self.step = ""

    def _taught(self) -> Path:
        entries = read_store(Listing(self.workspace)).pages.values()
        current = [entry for entry in entries if entry["segments"] and is_of_scan(entry, self.workspace)]
        if not current:
            raise InputError("nothing has been corrected or confirmed yet")
        write_corrections(self.workspace / TAUGHT, self.workspace, current)
        return self.workspace / TAUGHT

    def _base(self) -> str:
        """Each round starts from the same model, so that a correction which was taken back is unlearned."""
        model = _parameters(self.workspace, read_records(self.workspace)).get("model", "default")
        if Path(model).resolve() != self.workspace / ADAPTED:
            (self.workspace / BASE).write_text(model, encoding="utf-8")
        return (self.workspace / BASE).read_text(encoding="utf-8")


def classify_again(workspace: Path, model: Path, jobs: int | None) -> list[str]:
    """All scans of a result folder, as they were classified last, but with this model. Returns the failures."""
    with locked(workspace):
        records = read_records(workspace)
        last = _parameters(workspace, records)
        level, find_missed = last.get("output_level", "line"), last.get("find_missed") == "true"
        job = make_job(workspace, model, level, False, find_missed)
        scans, failures, _ = find_pages({Path(record.source) for record in records if not record.canvas})
        scans += [ScanPage(workspace / each.canvas.file, canvas=each.canvas) for each in records if each.canvas]
        unread = read_failures(workspace)
        report = classify_into(job, scans, jobs, list(dict.fromkeys([*unread, *failures])))[0]
    return [failure for failure in report.failures if failure not in unread]


def _parameters(workspace: Path, records: list[Record]) -> dict[str, str]:
    """Of the page that was classified last."""
    if not records:
        raise InputError(f"{workspace}: holds no scans that `hwsep classify` has done")
    path = max((workspace / record.paths[1] for record in records), key=lambda path: path.stat().st_mtime)
    labels = parse_xml(path).xpath("*/*[@value='hwsep-classify' or @value='hwsep classify']/*/*")
    return {label.get("type"): label.get("value") for label in labels}


def _call(module: str, *arguments: object) -> None:
    """Its figures go to the terminal."""
    done = subprocess.run([sys.executable, "-m", module, *map(str, arguments)], stderr=subprocess.PIPE, text=True)
    if done.returncode:
        raise InputError(done.stderr.strip().rpartition("Error: ")[2][-600:] or "the process was ended")


if __name__ == "__main__":
    failed = classify_again(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) or None)
    sys.exit(f"Error: {len(failed)} could not be classified again, such as {failed[0]}" if failed else 0)
