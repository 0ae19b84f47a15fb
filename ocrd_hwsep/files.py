"""The released path of `atomic_path`, which copies of workflows/escriptorium.py import."""

from .runtime.files import atomic_path

__all__ = ["atomic_path"]
