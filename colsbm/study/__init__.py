"""A study: a config that says what to analyse, run as a workflow and told in one report.

`definition` reads and checks the config. `topics` has one module for each kind of result, with its
tables, figures, answers and methods. `running` launches the workflow and serves its jobs.
`report` puts the page together.
"""
