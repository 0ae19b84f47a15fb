"""Reading labelled pages, making more, training and evaluating."""
