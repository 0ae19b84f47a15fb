"""A whole page to ink, by rule: for `layers`, and for the recipes of the papers. The default method does without."""

from ..runtime.moved import moved

__getattr__ = moved(__name__, "model.methods", "CLEANERS")
