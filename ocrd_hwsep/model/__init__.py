"""The tables of methods, the recipes that choose from them, and the model file."""
