"""The whole run: find the pages, do those that are not done, and write the METS, the tables and the report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..arrays.compiled import load_kernels
from ..errors import InputError
from ..images.folders import STATE, natural
from ..model.store import BUNDLED
from ..page.apply.store import changing, is_of_scan, read_store
from ..page.corrections import Entry
from ..page.workspace import METS, Listing, NewPage, enter_pages
from ..page.xmlfile import LOG
from ..report.site import FOLDER, Report, check_folder
from ..runtime.file_names import fingerprint, printable
from ..runtime.locks import locked
from ..runtime.pool import run_all
from .find import ScanPage, find_pages
from .iiif.download import download_pages
from .iiif.manifest import is_manifest, read_manifests
from .job import Job, cached_model
from .passed_over import PASSED_OVER, write_list
from .records import CLASSIFIED, IMAGES, Record, names_and_volumes, read_records
from .result import TABLE, VOLUMES, Result, record_failures

if TYPE_CHECKING:
    from .read.chain import Chain

IDENTIFIER = "hwsep-scans"


def classify_scans(
    sources: Sequence[str | Path],
    workspace: Path,
    model: Path | None,
    level: str,
    layers: bool,
    jobs: int | None,
    find_missed: bool = False,
    chain: "Chain | None" = None,
) -> tuple[Report, list[Path]]:
    """The report, which holds the pages of earlier runs into the same folder too, and the files passed over."""
    paths = [Path(source) for source in sources if not is_manifest(source)]
    _check_output(workspace, paths)
    job = replace(make_job(workspace, model, level, layers, find_missed), chain=chain)
    scans, failures, passed_over = find_pages(paths)
    manifests = read_manifests(filter(is_manifest, sources), failures)
    passed_over.discard(workspace.resolve())
    if not scans and not manifests:
        return Report(None, [], failures), sorted(passed_over, key=natural)

    with locked(workspace):
        (workspace / STATE).mkdir(exist_ok=True)
        scans += download_pages(manifests, workspace, failures)
        report, records = classify_into(job, scans, jobs, failures)
        listed = sorted(passed_over | _unused_xml(scans, records), key=natural)
        write_list(workspace / PASSED_OVER, listed)
    return report, listed


def make_job(workspace: Path, model: Path | None, level: str, layers: bool, find_missed: bool) -> Job:
    model = model and model.absolute()
    cached_model(model)  # one message for a bad model, not one a page
    return Job(workspace, model, fingerprint(model or BUNDLED), level, layers, find_missed)


def classify_into(
    job: Job, scans: list[ScanPage], jobs: int | None, failures: list[str]
) -> tuple[Report, list[Record]]:
    """The caller holds the workspace's lock."""
    workspace = job.workspace
    for draft in (*workspace.glob("*/.draft-*"), *workspace.glob(f"{FOLDER}/*/.draft-*")):
        draft.unlink()  # of a run that was killed
    if not (workspace / METS).exists():
        enter_pages(workspace, IDENTIFIER, [])
    said = _secured_corrections(workspace)
    scans = [replace(scan, said=said.get(f"{IMAGES}_{scan.key}", ())) for scan in scans]
    if todo := [scan for scan in scans if not job.is_done(scan)]:
        load_kernels()
    done = len(scans) - len(todo)
    label = ("Reading" if job.chain else "Classifying") + f" ({done} done before)" * bool(done)
    failures = [*failures, *run_all(job, todo, jobs, label).values()]

    if not (records := read_records(workspace)):
        return Report(None, [], failures), []
    names = (name for name, _ in names_and_volumes(records))
    paths = (record.paths + ([record.reading.path] if record.reading else []) for record in records)
    enter_pages(workspace, IDENTIFIER, map(NewPage, names, paths))
    record_failures(workspace, failures)
    result = Result(workspace, CLASSIFIED, records)
    result.pages = [page for page in result.pages if page.page_id in result.records]
    for entry in result.store.pages.values():
        if entry["segments"] and not is_of_scan(entry, workspace):
            LOG.warning("%s: its corrections were made on another scan, and are left aside", printable(entry["name"]))
    report = result.publish(jobs)
    return replace(report, failures=[*failures, *report.failures]), records


def _secured_corrections(workspace: Path) -> dict[str, list[Entry]]:
    """By the id of their image. What an earlier release kept in file groups is saved, while their pages stand."""
    listing = Listing(workspace)
    store = read_store(listing)
    if store.groups:
        with changing(listing) as store:
            pass
    said: dict[str, list[Entry]] = {}
    for entry in reversed(store.pages.values()):
        said.setdefault(Path(entry["image"]).stem, []).append(entry)
    return said


def _check_output(workspace: Path, paths: Sequence[Path]) -> None:
    if any(path.resolve() == workspace.resolve() for path in paths):
        raise InputError(f"{workspace}: the result needs a folder of its own, such as {workspace / 'result'}")
    if not (workspace / STATE).is_dir():
        for name in (METS, TABLE, VOLUMES, PASSED_OVER):
            if (workspace / name).exists():
                raise InputError(f"{workspace}: holds a {name} that this command did not write; choose another folder")
    check_folder(workspace / FOLDER)


def _unused_xml(scans: list[ScanPage], records: list[Record]) -> set[Path]:
    """The files that were tried for a scan, and that no scan took."""
    unused = {record.source: record.unused for record in records}
    tried = [(path, str(path) in unused.get(str(scan.path), ())) for scan in scans for path in scan.xml]
    return {path for path, _ in tried} - {path for path, was_left in tried if not was_left}
