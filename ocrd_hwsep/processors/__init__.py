"""The OCR-D processors: thin adapters over `page`."""
