"""The files that `hwsep read` leaves beside the workspace. A volume's are written again only if it has changed."""

import json
from collections.abc import Collection
from pathlib import Path

from ...images.folders import STATE
from ...runtime.file_names import digest
from ...runtime.files import atomic_path, state_of
from ...runtime.pool import run_all
from ..bind import SUFFIXES, Volume, bind, volumes_of
from ..export import Export, described
from ..result import Result

WRITTEN = f"{STATE}/read/written.json"  # the stamp of each volume's file


def write_outputs(result: Result, forms: Collection[str], jobs: int | None) -> list[str]:
    """Returns a message for each page that failed."""
    workspace, pages = result.workspace, result.with_text()
    volumes, folders = volumes_of(result, pages), {form: workspace / form for form in SUFFIXES if form in forms}
    written = json.loads((workspace / WRITTEN).read_bytes()) if (workspace / WRITTEN).exists() else {}
    for name in written.keys() - {_name(volume, form) for volume in volumes for form in SUFFIXES}:
        del written[name]  # a volume's name changes when scans from elsewhere are added
        (workspace / name).unlink(missing_ok=True)

    def is_current(volume: Volume) -> bool:
        names, stamp = [_name(volume, form) for form in folders], _stamp(volume)
        return all(written.get(name) == stamp and (workspace / name).exists() for name in names)

    changed = [volume for volume in volumes if not is_current(volume)]
    failed = bind(changed, folders, jobs, label="")
    for volume in changed:
        stamp = _stamp(volume) if failed.keys().isdisjoint(volume.sheets) else ""
        written |= {_name(volume, form): stamp for form in folders}
    with atomic_path(workspace / WRITTEN) as draft:
        draft.write_text(json.dumps(written))
    failures = [*failed.values()]
    if "alto" in forms:
        failures += run_all(Export(workspace / "alto").alto, described(result, pages), jobs, label="").values()
    return failures


def _name(volume: Volume, form: str) -> str:
    return Path(form, volume.stem + SUFFIXES[form]).as_posix()


def _stamp(volume: Volume) -> str:
    files = (sheet.file for sheet in volume.sheets)
    return digest(json.dumps([volume.name, *((file.name, state_of(str(file)), file.said) for file in files)]))
