"""Tell handwriting from print on scanned pages."""
