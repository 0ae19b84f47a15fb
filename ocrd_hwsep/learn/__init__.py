"""Columns to probabilities. Learners import their libraries when they fit, so that classifying needs none."""

from ..runtime.moved import moved

__getattr__ = moved(__name__, "model.methods", "LEARNERS", "CLASSIFIERS")
