"""Tell handwriting from print on scanned pages."""

from .api import classify, classify_pages
from .errors import InputError
from .layout import Label, Layout, Line, Mark, Region, Word

__all__ = ["InputError", "Label", "Layout", "Line", "Mark", "Region", "Word", "classify", "classify_pages"]
