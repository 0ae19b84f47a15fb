"""Pixels to ink. A cleaner takes a binarised `Scan` and returns it without what is not writing."""

from ..runtime.moved import moved

__getattr__ = moved(__name__, "model.methods", "CLEANERS")
