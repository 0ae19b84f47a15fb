"""What only released models use. A stored model names its stages, so nothing here may change or go."""
