"""The cleaner `rules`: it takes ruled lines, leaders, specks and pictures out of a page's ink."""
