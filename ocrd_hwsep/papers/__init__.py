"""The methods that only a paper's recipe uses, one folder a paper. docs/methods.md cites and compares them."""
