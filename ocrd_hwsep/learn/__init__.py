"""Columns to probabilities. Learners import their libraries when they fit, so that classifying needs none."""

from .classifier import Learner

LEARNERS: dict[str, Learner] = {}
