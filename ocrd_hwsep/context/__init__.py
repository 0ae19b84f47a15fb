"""Relabelling words from their neighbours, and the region vote."""

from . import relabel, votes
from .method import Context, Vote

CONTEXTS: dict[str, Context] = {
    "none": Context(relabel.unchanged),
}

VOTES: dict[str, Vote] = {
    "majority": votes.MAJORITY,
    "weighted": votes.WEIGHTED,
    "learned": votes.LEARNED,
}
