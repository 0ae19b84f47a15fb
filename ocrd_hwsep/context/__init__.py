"""Relabelling words from their neighbours, and the region vote."""

from .method import Context, Vote

CONTEXTS: dict[str, Context] = {}

VOTES: dict[str, Vote] = {}
