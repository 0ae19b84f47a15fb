"""Relabelling words from their neighbours, and the region vote."""

from . import contrast, crf, dominant, nearest, relabel, stacked, votes
from .method import Context, Vote

CONTEXTS: dict[str, Context] = {
    "none": Context(relabel.unchanged),
    "knn": nearest.KNN,
    "knn-constrained": nearest.KNN_CONSTRAINED,
    "confidence-gaussian": nearest.GAUSSIAN,
    "confidence-poly2": nearest.POLY2,
    "confidence-poly4": nearest.POLY4,
    "neighbour-crf": crf.NEIGHBOUR_CRF,
    "line-crf": crf.LINE_CRF,
    "dominant": dominant.DOMINANT,
    "stacked": stacked.STACKED,
    "contrast": contrast.CONTRAST,
}

VOTES: dict[str, Vote] = {
    "majority": votes.MAJORITY,
    "weighted": votes.WEIGHTED,
    "learned": votes.LEARNED,
}
