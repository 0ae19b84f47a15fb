"""The methods that only a paper's recipe uses, one folder a paper. docs/development/papers.md describes them."""
