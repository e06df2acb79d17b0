"""What serves only the reproduction: the paper's simulations, its numbers, their figures."""
