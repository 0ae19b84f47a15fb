"""Columns to probabilities. Learners import their libraries when they fit, so that classifying needs none."""

from . import bonsai
from .classifier import Learner
from .forest import Forest

LEARNERS: dict[str, Learner] = {
    "bonsai": bonsai.fit,
    "stumps": bonsai.fit_stumps,
}

# What the learners return, by the name that the model file gives it.
CLASSIFIERS: dict[str, type] = {
    "forest": Forest,
}
