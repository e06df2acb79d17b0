"""Missing links: how well models find hidden ones."""
