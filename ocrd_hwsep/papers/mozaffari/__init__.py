"""Mozaffari and Bahar, Farsi/Arabic handwritten from machine-printed words: the recipe `baseline-profile`."""
