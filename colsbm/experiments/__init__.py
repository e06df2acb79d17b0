"""The experiments of the paper: link prediction, simulation scenarios, and their scores."""
