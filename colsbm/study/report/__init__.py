"""A study's report: one page that needs nothing else to open."""
