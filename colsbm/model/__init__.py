"""The models: variants, emission laws, the bound and its penalties."""
