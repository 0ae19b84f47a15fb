"""Relabelling words from their neighbours, the region vote, and the labelled layout."""

from ..runtime.moved import moved

__getattr__ = moved(__name__, "model.methods", "CONTEXTS", "VOTES")
