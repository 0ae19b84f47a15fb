"""Awal and Belaïd, Handwritten/printed text separation using pseudo-lines: the recipe `pseudo-lines`.

They take their cleaning and their features from Grzejszczak et al.
"""
