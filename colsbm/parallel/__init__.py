"""Independent pieces of work at once: on threads if arrays are large, else in processes."""
