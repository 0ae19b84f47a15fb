"""The whole run: find the pages, do those that are not done, and write the METS, the table and the report."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..arrays.compiled import load_kernels
from ..errors import InputError
from ..model.store import BUNDLED
from ..page.workspace import METS, NewPage, enter_pages, page_files
from ..report.site import FOLDER, Report, check_folder, make_report
from ..report.summary import write_csv
from ..runtime.file_names import fingerprint, printable
from ..runtime.pool import run_all
from .find import STATE, ScanPage, find_pages, natural, page_name
from .job import CLASSIFIED, Job, Record, cached_model, read_record
from .passed_over import PASSED_OVER, write_list

TABLE = "pages.csv"
IDENTIFIER = "hwsep-scans"


def classify_scans(
    paths: Sequence[Path],
    workspace: Path,
    model: Path | None,
    level: str,
    layers: bool,
    jobs: int | None,
    find_missed: bool = False,
) -> tuple[Report, list[Path]]:
    """The report, which holds the pages of earlier runs into the same folder too, and the files passed over."""
    _check_output(workspace, paths)
    cached_model(model)  # one message for a bad model, not one a page
    job = Job(workspace, model, fingerprint(model or BUNDLED), level, layers, find_missed)
    scans, failures, passed_over = find_pages(paths)
    passed_over.discard(workspace.resolve())
    if not scans:
        return Report(None, [], failures), sorted(passed_over, key=natural)

    (workspace / STATE).mkdir(parents=True, exist_ok=True)
    for draft in (*workspace.glob("*/.draft-*"), *workspace.glob(f"{FOLDER}/*/.draft-*")):
        draft.unlink()  # of a run that was killed
    if not (workspace / METS).exists():
        enter_pages(workspace, IDENTIFIER, [])
    todo = [scan for scan in scans if not job.is_done(scan)]
    done = len(scans) - len(todo)
    if todo:
        load_kernels()
    failures += run_all(job, todo, jobs, "Classifying" + f" ({done} done before)" * bool(done)).values()

    records = [record for path in (workspace / STATE).glob("[!.]*.json") if (record := read_record(path))]
    listed = sorted(passed_over | _unused_xml(scans, records), key=natural)
    write_list(workspace / PASSED_OVER, listed)
    if not records:
        return Report(None, [], failures), listed
    records.sort(key=lambda record: (natural(record.source), record.source, record.frame or 0))
    enter_pages(workspace, IDENTIFIER, map(NewPage, _names(records), (record.paths for record in records)))
    origins = {record.paths[1]: record for record in records}
    pages = [page for page in page_files(workspace, CLASSIFIED) if page.path in origins]
    report = make_report(workspace / FOLDER, workspace, pages, jobs, failures)
    for row in report.rows:
        origin = origins[row["page_xml"]]
        row |= {"source": origin.source, "frame": (origin.frame or 0) + 1}
    write_csv(workspace / TABLE, report.rows)
    return report, listed


def _check_output(workspace: Path, paths: Sequence[Path]) -> None:
    if any(path.resolve() == workspace.resolve() for path in paths):
        raise InputError(f"{workspace}: the result needs a folder of its own, such as {workspace / 'result'}")
    if not (workspace / STATE).is_dir():
        for name in (METS, TABLE, PASSED_OVER):
            if (workspace / name).exists():
                raise InputError(f"{workspace}: holds a {name} that this command did not write; choose another folder")
    check_folder(workspace / FOLDER)


def _unused_xml(scans: list[ScanPage], records: list[Record]) -> set[Path]:
    """The files that were tried for a scan, and that no scan took."""
    unused = {record.source: record.unused for record in records}
    tried = [(path, str(path) in unused.get(str(scan.path), ())) for scan in scans for path in scan.xml]
    return {path for path, _ in tried} - {path for path, was_left in tried if not was_left}


def _names(records: list[Record]) -> list[str]:
    """Each source's path below the folder that they all share."""
    try:
        top = os.path.commonpath([os.path.dirname(record.source) for record in records])
        files = [os.path.relpath(record.source, top) for record in records]
    except ValueError:  # on different drives
        files = [record.source for record in records]
    return [printable(page_name(file, record.frame)) for file, record in zip(files, records)]
