"""Grzejszczak et al., Séparation manuscrit et imprimé dans des documents administratifs: the recipe `double-rlsa`."""
