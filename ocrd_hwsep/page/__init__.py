"""PAGE-XML in and out. The modules here are the base that `read`, `write` and `route` share."""
