"""Classifying a PAGE, and writing the labels into it."""
