"""What a run needs of the system: atomic files, safe names, progress, and the one process pool."""
