"""The two nets, and how they run: the page net with the field that it gives, and the encoder of the close look."""
