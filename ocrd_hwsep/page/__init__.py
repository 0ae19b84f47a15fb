"""PAGE-XML in and out."""
