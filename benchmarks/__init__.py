"""Speed, memory and fit, beside any peer that is installed: `make bench`."""
