"""What a librarian looks for: whether a line of handwriting is real, stamps, signatures, and the page's verdict."""
