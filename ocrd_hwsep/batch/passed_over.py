"""Telling which files in the folders were not used, and why."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ..images.folders import STATE
from ..runtime.file_names import printable
from ..runtime.files import atomic_path

PASSED_OVER = "passed-over.txt"
NAMED = 5  # of each kind, on the screen


def write_list(target: Path, paths: Sequence[Path]) -> None:
    if not paths:
        target.unlink(missing_ok=True)
        return
    with atomic_path(target) as draft:
        draft.write_text("".join(f"{printable(str(path))}\t{_reason(path)}\n" for path in paths), encoding="utf-8")


def summary(paths: Sequence[Path], full_list: Path) -> str:
    """A line for each kind, so that a thousand text files do not hide one camera's raw file."""
    kinds = defaultdict(list)
    for path in paths:
        kinds[_reason(path)].append(path.name)
    lines = [f"Passed over {len(paths)}" + f" (listed in {full_list})" * full_list.is_file() + ":"]
    for reason, names in kinds.items():
        more = f" and {len(names) - NAMED} more" * (len(names) > NAMED)
        lines.append(f"  {reason}: {', '.join(names[:NAMED])}{more}")
    return "\n".join(map(printable, lines))


def _reason(path: Path) -> str:
    if (path / STATE).is_dir():
        return "an earlier result"
    if path.name.startswith(".") or path.is_dir():
        return "hidden"
    if (suffix := path.suffix.lower()) == ".xml":
        return "not the PAGE or ALTO that a single-page scan uses"
    return f"{suffix} is no known suffix of scans" if suffix[1:].isalnum() and not suffix[1:].isdigit() else "no suffix"
