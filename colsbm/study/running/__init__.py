"""How a study is launched, and what the workflow's jobs do."""
