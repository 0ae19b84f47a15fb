"""Training the net that takes print and pen apart for `layers/`."""
