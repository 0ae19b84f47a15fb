"""Import paths that a release offered, and that outlive a move."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def moved(module: str, home: str, *names: str) -> Callable[[str], Any]:
    """A `__getattr__` for `module` that fetches the names from their new home, which may itself import `module`."""

    def fetch(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"ocrd_hwsep.{home}"), name)

    return fetch
