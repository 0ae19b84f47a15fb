"""Classified pages in other formats, one module a format."""
