"""A released import path. The segmenters are those of the papers, in `papers/`."""

from .lines.rows import Segmenter
from .runtime.moved import moved

__all__ = ["Segmenter"]
__getattr__ = moved(__name__, "model.methods", "SEGMENTERS")
