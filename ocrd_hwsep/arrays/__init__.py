"""Array work that the stages share: morphology, components, bit rows and compiled loops."""
