"""What several papers have in common."""
