"""A digest of the code that turns pages into examples, so that a cache notices when it changes."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ..runtime.file_names import digest

PACKAGE = Path(__file__).parents[1]
# Naming what has no part in it, rather than what has, errs on the side of doing the work again.
UNCONCERNED = (
    *("batch", "cli", "context", "layers", "learn", "processors", "report", "review"),
    *("page/apply", "page/export", "page/route", "page/write"),
    *("training/adapt.py", "training/close_look", "training/fit.py", "training/judges.py", "training/net_doubt.py"),
)


@cache
def code_digest(package: Path = PACKAGE) -> str:
    apart = [package / name for name in UNCONCERNED]
    files = [path for path in sorted(package.rglob("*.py")) if not any(map(path.is_relative_to, apart))]
    return digest(b"".join(path.read_bytes() for path in files))


def digest_of(parts: Iterable[str], package: Path = PACKAGE) -> str:
    """Of just these files and folders, for work that takes too long to be done again without need."""
    files = [path for path in sorted(package.rglob("*.py")) if any(path.is_relative_to(package / n) for n in parts)]
    return digest(b"".join(path.read_bytes() for path in files))
