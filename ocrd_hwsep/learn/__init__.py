"""Columns to probabilities. Learners import their libraries when they fit, so that classifying needs none."""

from functools import partial

from . import bonsai, boosting, knn, mlp, svm
from .classifier import Learner
from .forest import Forest

LEARNERS: dict[str, Learner] = {
    "boosting": boosting.fit,
    "route-boosting": boosting.fit_routes,
    "bonsai": bonsai.fit,
    "stumps": bonsai.fit_stumps,
    "svm": svm.fit,
    "5-nn": partial(knn.fit, k=5),
    "1-nn": partial(knn.fit, k=1),
    "mlp": mlp.fit,
}

# What the learners return, by the name that the model file gives it.
CLASSIFIERS: dict[str, type] = {
    "forest": Forest,
    "svm": svm.Svm,
    "neighbours": knn.Neighbours,
    "perceptron": mlp.Perceptron,
}
