"""Pixels to a map of where writing is, and of which kind, before anything is cut."""
