"""Variational EM on a batch of candidate fits. It knows no search and no process."""
