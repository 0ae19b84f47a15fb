"""The nets, and how they run: the page net with the field that it gives, the way up, and the close look."""
