"""What a study yields: one module for each kind of result.

To add a kind, write a module with a `TOPIC`, list it in `plan.TOPICS`, and add its key to the
config's schema. The workflow and the report need no change. `design` is an example to copy.
"""
