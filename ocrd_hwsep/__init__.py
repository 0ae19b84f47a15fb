"""Tell handwriting from print on scanned pages."""

from .api import classify
from .errors import InputError
from .layout import Label, Layout, Line, Mark, Region, Word

__all__ = ["InputError", "Label", "Layout", "Line", "Mark", "Region", "Word", "classify"]
