"""Splitting a classified PAGE for the recognisers, and merging their results."""
