"""Independent pieces of work at once, in helper processes."""
