"""IIIF Presentation 2 and 3: the images of a manifest, and a copy of it that lists our annotations."""
