"""The last word on what is reported: trees that have learned from the mistakes of the stages before them."""
