"""Overlays, the table of pages, the HTML report, and the corrections that are made in it."""
