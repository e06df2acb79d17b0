"""What fitting returns: labelled results, and the tables drawn from them."""
