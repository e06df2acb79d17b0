"""Missing links: a ranking learnt from the data, and the paper's experiment with hidden ones."""
