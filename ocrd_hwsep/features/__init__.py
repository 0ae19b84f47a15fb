"""Words to named columns."""

from ..runtime.moved import moved

__getattr__ = moved(__name__, "model.methods", "FAMILIES")
