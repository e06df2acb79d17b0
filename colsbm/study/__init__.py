"""A study: its config, what it produces, and the steps that the workflow runs."""
