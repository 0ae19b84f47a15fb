"""Taking a page apart into a layer of print and a layer of handwriting."""

from .owners import separate
from .paint import Layers

__all__ = ["Layers", "separate"]
