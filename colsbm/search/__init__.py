"""The search over block counts and support. Start with `search.py`; `tuning.py` has its numbers."""
