"""Hangarge et al., Statistical texture features in South Indian documents: the recipe `texture`."""
