"""What the papers' segmenters take for granted: a page cut by rule into upright blocks of one text size."""
