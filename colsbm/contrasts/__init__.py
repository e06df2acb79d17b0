"""Test whether networks change with a treatment or a gradient."""
