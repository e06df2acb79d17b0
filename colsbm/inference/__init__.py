"""Batched variational EM, its starting points and moves, and the search over Q and S."""
