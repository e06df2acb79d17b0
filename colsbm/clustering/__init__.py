"""Partition a collection: dissimilarity, recursive splits, refinement, placing a network."""
